global using System.Globalization;
global using HpcCG.Problems;
global using static System.FormattableString;
