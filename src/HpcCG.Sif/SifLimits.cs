namespace HpcCG.Sif;

/// <summary>What is refused, so that a mistyped size costs seconds and not all the memory.</summary>
internal static class SifLimits
{
    /// <summary>The most variables, and likewise groups, elements and entries of arrays.</summary>
    public const int Names = 5_000_000;

    /// <summary>The greatest product of the trip counts of nested loops, and the most terms in all groups.</summary>
    public const int Iterations = 20_000_000;

    /// <summary>The most lines and iterations that are run in all.</summary>
    public const int Steps = 200_000_000;

    public const int LoopDepth = 8;

    /// <summary>The most operators in one expression, and the deepest brackets. The C# compiler recurses on both.</summary>
    public const int Operators = 500;

    public const int BracketDepth = 40;
}
