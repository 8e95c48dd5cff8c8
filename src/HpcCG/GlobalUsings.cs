global using System.ComponentModel;
global using System.Runtime.CompilerServices;
global using System.Runtime.InteropServices;
global using static System.Runtime.CompilerServices.MethodImplOptions;

[module: SkipLocalsInit]
