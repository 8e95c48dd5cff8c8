namespace HpcCG.Models;

/// <summary>What models need that C# cannot say. The generator knows each by its name, and never reads its body.</summary>
internal static class Intrinsics
{
    /// <summary>The same number with no derivative: for a scale or a branch on which the result does not depend.</summary>
    public static double Held(double a) => a;

    /// <summary>Whether two arrays overlap without starting at the same element.</summary>
    public static bool IsShifted(double[] a, double[] b) => false;

    /// <summary>A view of an array as a matrix that lies column by column.</summary>
    public static double[,] ByColumns(double[] storage, int rows, int columns) => null;
}
