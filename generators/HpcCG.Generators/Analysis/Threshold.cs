using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// A comparison that may test whether a value is close to a whole number, its centre. That is zero in
/// <c>Abs(k) &lt; 1e-8</c>, and one in <c>cosine &gt; 0.999999</c>.
/// </summary>
/// <param name="Subject">Which side is tested. The other is the limit.</param>
/// <param name="Centre">Null where only the data say which whole number is nearest to the limit.</param>
/// <param name="Width">How far the limit is from the centre, as far as the source shows: for a relative limit, its factor.</param>
/// <param name="IsTestForZero">Whether its form alone shows that it sets apart the values near zero.</param>
/// <param name="HoldsAtZero">Whether it is true of those.</param>
internal sealed record Threshold(int Subject, double? Centre, double Width, bool IsTestForZero, bool HoldsAtZero)
{
    /// <summary>Null if neither side could be a limit so close.</summary>
    public static Threshold? Of(Node comparison, Definitions definitions) =>
        Of(comparison, 0, definitions) ?? Of(comparison, 1, definitions);

    /// <summary>The interval in which the subject is a special case. Its reach is negative if it would be wider than the widest.</summary>
    public (Node Centre, Node Reach) Interval(Graph graph, Node limit, double widest)
    {
        Node centre = Centre is { } known ? graph.Real(known) : graph.Function("Round", limit);
        Node width = graph.Function("Abs", graph.Subtract(limit, centre));

        // A relative limit is as narrow as its factor says, whatever its size.
        Node fits = graph.Compare(Op.LessOrEqual, limit.IsActive ? graph.Zero : width, graph.Real(widest));
        return (centre, graph.Function(MathFunctions.Held, graph.Select(fits, width, graph.Real(-1))));
    }

    private static Threshold? Of(Node comparison, int side, Definitions definitions)
    {
        Node limit = definitions.Resolve(comparison[1 - side]);
        bool isMagnitude = definitions.PartsOfMagnitude(comparison[side]) is not null;
        Threshold? found =
            !comparison[side].IsActive ? null
            : limit.IsConstant ? OfConstant(comparison, side, limit.Number, isMagnitude)
            : isMagnitude && FactorOf(limit, definitions) is { } factor ? new(side, 0, factor, true, side == 0)
            : !limit.IsActive && IsSetting(limit, definitions) ? new(side, null, 0, false, false)
            : null;
        return found?.Width <= KernelContract.WidestGuard ? found : null;
    }

    private static Threshold OfConstant(Node comparison, int side, double limit, bool isMagnitude)
    {
        double centre = Math.Round(limit);
        bool holdsAtZero = limit == 0 ? comparison.Op == Op.LessOrEqual : side == 0 == limit > 0;
        return new(side, centre, Math.Abs(limit - centre), centre == 0 && (isMagnitude || limit != 0), holdsAtZero);
    }

    /// <summary>Zero for data, and null for a limit that depends on x and is no constant multiple of something.</summary>
    private static double? FactorOf(Node limit, Definitions definitions) =>
        !limit.IsActive ? 0
        : limit.Op == Op.Multiply
        && limit.Args.Select(definitions.Resolve).FirstOrDefault(factor => factor.IsConstant) is { } constant
            ? Math.Abs(constant.Number)
        : null;

    /// <summary>A limit that differs from row to row is a measurement, and no tolerance.</summary>
    private static bool IsSetting(Node limit, Definitions definitions) =>
        !definitions
            .Sources(limit)
            .Any(part => part.Op == Op.Load ? !part[1].IsConstant : part.Op == Op.ToReal && part.IsMutable);
}
