global using System.ComponentModel;
global using System.Runtime.CompilerServices;
global using System.Runtime.InteropServices;

[module: SkipLocalsInit]
