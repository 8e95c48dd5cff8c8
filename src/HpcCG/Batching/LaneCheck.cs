using HpcCG.CompilerServices;
using HpcCG.Evaluation;

namespace HpcCG.Batching;

/// <summary>Compares what a lane found with the user's own method.</summary>
internal readonly struct LaneCheck(ObjectiveHost host, MinimizeOptions options)
{
    /// <summary>Whether they plainly agree at the start and at the answer.</summary>
    public bool Agrees(ReadOnlySpan<double> start, double startValue, ReadOnlySpan<double> answer, double value)
    {
        Span<double> projected = stackalloc double[start.Length];
        for (int i = 0; i < start.Length; i++)
        {
            projected[i] = options.Project(start[i], i);
        }

        double noise = Tolerances.TermRounding * Math.Sqrt(Math.Abs(startValue));
        noise *= noise + (2 * Math.Sqrt(Math.Abs(value)));

        // A second call at the answer shows a method that reads what the first has left.
        return Gives(projected, startValue, noise: 0)
            && Gives(answer, value, noise)
            && (!host.Shape.MayReadWrittenData || Gives(answer, value, noise));
    }

    private bool Gives(ReadOnlySpan<double> x, double value, double noise)
    {
        try
        {
            return Math.Abs(host.UserValue(x) - value) <= KernelCheck.PlainRounding(value, host.Shape) + noise;
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            return false;
        }
    }
}
