using HpcCG.Evaluation;
using HpcCG.Results;

namespace HpcCG.Ending;

/// <summary>A solve at one of the iterations at which it is reviewed.</summary>
/// <param name="Value">f.</param>
/// <param name="Size">The largest magnitude of a variable.</param>
/// <param name="Norm">The norm of the gradient.</param>
internal readonly record struct Checkpoint(double Value, double Size, double Norm);

/// <summary>Tells from the facts alone whether a solve is following a valley that has no bottom.</summary>
internal static class RunawayRules
{
    /// <summary>The checkpoints that a verdict needs. Each comes after twice the iterations of the last.</summary>
    public const int Checkpoints = 4;

    /// <summary>f has levelled off when as many iterations again lower it by less than this fraction.</summary>
    private const double Level = 1e-2;

    /// <summary>x keeps growing while each doubling of the iterations enlarges it by this ratio.</summary>
    private const double Growth = 1.3;

    /// <summary>A minimum may well lie a hundred times farther out than the first steps went.</summary>
    private const double FarAway = 1e3;

    /// <summary>The ratio by which the gradient must have grown, which it never does on the way to a minimum.</summary>
    private const double Steepening = 1e8;

    /// <summary><see cref="Cause.Runaway"/> where x grows without end, <see cref="Cause.Pinch"/> where the valley narrows without end, or none.</summary>
    /// <param name="recent">The last checkpoints, the oldest first.</param>
    /// <param name="earlySize">The size of x at the start, or after the first steps.</param>
    public static Cause Judge(ReadOnlySpan<Checkpoint> recent, double earlySize)
    {
        bool isLevelling = recent[^2].Value - recent[^1].Value <= Level * Math.Abs(recent[^1].Value);
        bool isGrowing = recent[^1].Size >= FarAway * earlySize;
        bool isSteepening = recent[^1].Norm >= Steepening * recent[0].Norm;
        for (int k = 1; k < recent.Length; k++)
        {
            isLevelling &= k == 1 || recent[k - 1].Value - recent[k].Value < recent[k - 2].Value - recent[k - 1].Value;
            isGrowing &= recent[k].Size >= Growth * recent[k - 1].Size;
            isSteepening &= recent[k].Norm > recent[k - 1].Norm;
        }

        return !isLevelling ? Cause.None
            : isGrowing ? Cause.Runaway
            : isSteepening ? Cause.Pinch
            : Cause.None;
    }
}

/// <summary>Keeps the checkpoints of a solve.</summary>
internal unsafe struct RunawayWatch
{
    /// <summary>By now x has found its scale, whatever the start.</summary>
    public const int FirstIteration = 8;

    /// <summary>A shorter run costs little, and may yet turn back.</summary>
    private const int FirstVerdict = 512;

    private Recent recent;
    private double earlySize;

    /// <summary>Takes a checkpoint, at an iteration that is a power of two.</summary>
    public Cause Review(SolveContext context, Iterate current)
    {
        context.Engine.MoveToAcceptedPoint();
        double size = context.Engine.Largest(context.Engine.X);
        earlySize = earlySize > 0 ? earlySize : Math.Max(size, context.Variables.StartSize);
        recent[1..].CopyTo(recent);
        recent[^1] = new Checkpoint(current.Value, size, current.Norm);

        // A quadratic that levels off has a minimum, however far away.
        bool mayJudge = current.Step.Iteration >= FirstVerdict && context.Objective.Shape.Degree is not (1 or 2);
        return mayJudge ? RunawayRules.Judge(recent, earlySize) : Cause.None;
    }

    [InlineArray(RunawayRules.Checkpoints)]
    private struct Recent
    {
        private Checkpoint first;
    }
}
