global using static System.FormattableString;
global using System.Globalization;
global using HpcCG.Problems;
