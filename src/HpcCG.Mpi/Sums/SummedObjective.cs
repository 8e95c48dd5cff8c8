using HpcCG.CompilerServices;
using HpcCG.Gradients;
using HpcCG.Mpi.Communication;
using HpcCG.Mpi.Hosting;

namespace HpcCG.Mpi.Sums;

/// <summary>The sum of the ranks' objectives, for <see cref="Uncertainty"/> and <see cref="SecondDerivatives"/>. Every call is collective.</summary>
internal sealed class SummedObjective(Lockstep lockstep, IObjective own) : IGeneratedObjective, IBoundedGradient
{
    public bool IsApproximate { get; } = lockstep.Any(own is IBoundedGradient { IsApproximate: true });

    public ObjectiveHost CreateHost() => new SummedHost(lockstep, own);

    public double Value(ReadOnlySpan<double> x) => lockstep.Sum(lockstep.Guard(CollectiveHost.Source, x, own.Value));

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient) =>
        ValueAndGradient(x, gradient, null, null);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient, double[]? lower, double[]? upper)
    {
        double[] share = new double[x.Length];
        double value = lockstep.Guard(
            CollectiveHost.Source,
            x,
            x =>
                own is IBoundedGradient bounded
                    ? bounded.ValueAndGradient(x, share, lower, upper)
                    : own.ValueAndGradient(x, share)
        );
        lockstep.SumVector(share, new Span<double>(ref value));
        share.CopyTo(gradient);
        return value;
    }
}
