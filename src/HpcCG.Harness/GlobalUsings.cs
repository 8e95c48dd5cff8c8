global using System.Globalization;
global using HpcCG.Problems;
