using HpcCG.Harness.Naming;
using HpcCG.Sif;
using HpcCG.Sif.Writing;

namespace HpcCG.Harness.Sif;

/// <summary>A SIF file with its parameters set, and its compiled objective.</summary>
internal sealed class SifEntry
{
    public SifEntry(SifSource source, string parameters, AssemblyCache cache)
    {
        Source = source;
        Decoded = source.Decode(parameters);
        ProblemInfo info = new(Decoded.Id, Decoded.Start)
        {
            LowerBounds = Decoded.HasBounds ? Decoded.LowerBounds : [],
            UpperBounds = Decoded.HasBounds ? Decoded.UpperBounds : [],
            ConstraintCount = Decoded.ConstraintLowerBounds.Count,
        };
        Problem = new WrappedProblem(() => Compile(cache), info) { Fingerprint = source.Fingerprint };
    }

    private delegate void ConstraintFunction(ReadOnlySpan<double> x, Span<double> values);

    public SifSource Source { get; }

    public SifProblem Decoded { get; }

    public WrappedProblem Problem { get; }

    /// <summary>What the problem has, whatever its classification says.</summary>
    public string Kind =>
        Problem.Info.ConstraintCount > 0 ? SifSelection.Constrained
        : Decoded.HasBounds ? SifSelection.Bounded
        : SifSelection.Unconstrained;

    public double[] ConstraintsAt(double[] x)
    {
        double[] values = new double[Problem.Info.ConstraintCount];
        IObjective objective = Problem.Objective;
        objective
            .GetType()
            .GetMethod(ClassWriter.ConstraintMethod)
            ?.CreateDelegate<ConstraintFunction>(objective)(x, values);
        return values;
    }

    private IObjective Compile(AssemblyCache cache)
    {
        try
        {
            Type type = cache
                .Load(Decoded.Code.WithoutData())
                .GetExportedTypes()
                .First(type => type.IsAssignableTo(typeof(IObjective)));
            return (IObjective)Activator.CreateInstance(type, [Decoded.Code.Data])!;
        }
        catch (InputException exception)
        {
            throw new InputException($"{Decoded.Id}: {exception.Message}", exception);
        }
    }
}
