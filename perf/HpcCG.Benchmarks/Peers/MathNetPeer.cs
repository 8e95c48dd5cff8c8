using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Optimization;

namespace HpcCG.Benchmarks.Peers;

/// <summary>A minimiser of Math.NET Numerics. It has no callback, so the objective itself ends the solve.</summary>
internal sealed class MathNetPeer(string name, Func<double, int, IUnconstrainedMinimizer> create) : IMinimizer
{
    public static MathNetPeer Lbfgs { get; } =
        new("Math.NET L-BFGS", (tolerance, limit) => new LimitedMemoryBfgsMinimizer(tolerance, 0, 0, 5, limit));

    public static MathNetPeer ConjugateGradient { get; } =
        new("Math.NET CG", (tolerance, limit) => new ConjugateGradientMinimizer(tolerance, limit));

    public string Name => name;

    public static (double, Vector<double>) Evaluate(IObjective objective, Vector<double> point)
    {
        double[] gradient = new double[point.Count];
        return (objective.ValueAndGradient(point.AsArray(), gradient), new DenseVector(gradient));
    }

    public void Minimize(IObjective objective, double[] x, StoppingTest test)
    {
        Referee referee = new(test);
        double[] best = [.. x];
        double lowest = double.PositiveInfinity;
        IObjectiveFunction function = ObjectiveFunction.Gradient(point =>
        {
            (double value, Vector<double> gradient) = Evaluate(objective, point);
            bool hasConverged = Referee.Norm(gradient.AsArray()) <= test.Tolerance;
            (best, lowest) = value < lowest || hasConverged ? (point.AsArray(), value) : (best, lowest);
            return hasConverged || referee.IsOutOfTime ? throw new OperationCanceledException() : (value, gradient);
        });
        try
        {
            // Its own test is relative to f, so it must be tighter than ours; but its first step is a multiple of it, so not zero.
            create(Math.Max(1e-6 * test.Tolerance, 1e-15), test.MaxIterations)
                .FindMinimum(function, new DenseVector(best));
        }
        catch (Exception exception)
            when (exception
                    is OperationCanceledException
                        or OptimizationException
                        or ArgumentException
                        or MathNet.Numerics.NonConvergenceException
                        or ArithmeticException
            )
        {
            // However it ends, it is credited with the best point that it saw.
        }

        best.CopyTo(x, 0);
    }
}
