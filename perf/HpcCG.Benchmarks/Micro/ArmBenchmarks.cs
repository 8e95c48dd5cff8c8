using BenchmarkDotNet.Attributes;
using HpcCG.Benchmarks.Peers;
using HpcCG.Samples;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace HpcCG.Benchmarks.Micro;

/// <summary>The arm's 200 warm-started solves, each to a gradient of 1e-6.</summary>
[ShortRunJob]
[MemoryDiagnoser]
public class ArmBenchmarks
{
    private readonly ArmReach[] targets =
    [
        .. Enumerable
            .Range(1, RobotArm.Steps)
            .Select(RobotArm.Lissajous)
            .Select(target => new ArmReach(target.X, target.Y)),
    ];
    private readonly Solver auto = new(2, options: new MinimizeOptions { GradientTolerance = 1e-6 });
    private readonly Solver nmls = new(2, Preset.NmlsMotionControl.Method, Preset.NmlsMotionControl.Options);

    [Benchmark(Baseline = true)]
    public double MathNetBfgs()
    {
        BfgsMinimizer minimizer = new(1e-6, 0, 0);
        Vector<double> angles = Vector<double>.Build.Dense([0, Math.PI / 3]);
        foreach (IObjective target in targets)
        {
            angles = minimizer
                .FindMinimum(ObjectiveFunction.Gradient(point => MathNetPeer.Evaluate(target, point)), angles)
                .MinimizingPoint;
        }

        return angles[1];
    }

    [Benchmark]
    public double Auto() => Track(auto);

    [Benchmark]
    public double Nmls() => Track(nmls);

    private double Track(Solver solver)
    {
        Span<double> angles = [0, Math.PI / 3];
        foreach (ArmReach target in targets)
        {
            solver.Minimize(target, angles);
        }

        return angles[1];
    }
}
