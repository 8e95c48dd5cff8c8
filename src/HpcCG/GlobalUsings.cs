global using System.ComponentModel;
global using System.Runtime.CompilerServices;
global using static System.Runtime.CompilerServices.MethodImplOptions;
global using System.Runtime.InteropServices;

[module: SkipLocalsInit]
