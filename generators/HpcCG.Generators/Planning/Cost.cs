using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>What operations cost, roughly, in multiplications.</summary>
internal static class Cost
{
    /// <summary>For an inner loop whose length only the data tell, such as a sparse row.</summary>
    public const int GuessedTripCount = 20;

    public static int Of(Node node) =>
        node.Op switch
        {
            Op.Function => 8,
            Op.Divide => 4,
            _ => node.Kind == Kind.Int ? 0 : 1,
        };

    /// <summary>Whether it costs clearly more than reading it back from memory.</summary>
    public static bool IsDear(Node node) => node.IsPlainSum ? node.Kind == Kind.Real : IsDearOperation(node);

    public static bool IsDearOperation(Node node) =>
        node.Op == Op.Divide || (node.Op == Op.Function && !IsOneInstruction(node.Text));

    private static bool IsOneInstruction(string function) =>
        function is "Abs" or "CopySign" or "FusedMultiplyAdd"
        || MathFunctions.Get(function) is { PicksFirst: not null } or { Partials: null };
}
