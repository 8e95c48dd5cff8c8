using BenchmarkDotNet.Attributes;
using HpcCG.Benchmarks.Peers;
using HpcCG.Methods;
using HpcCG.Problems.Pairs;

namespace HpcCG.Benchmarks.Micro;

/// <summary>Whole solves of ext-rosenbrock on one thread: fused, with a hand-written gradient, and by Math.NET.</summary>
[ShortRunJob]
[MemoryDiagnoser]
public class SolveBenchmarks
{
    private const int N = 100_000;

    private static readonly MinimizeOptions Options = new() { GradientTolerance = 1e-6, Threads = 1 };

    private readonly Solver plain = new(N, new DaiKou(), Options);
    private readonly Solver auto = new(N, options: Options);
    private readonly double[] start = new ExtRosenbrock().Info.Start.Create(N);
    private readonly double[] x = new double[N];

    [Benchmark(Baseline = true)]
    public double Fused() => plain.Minimize(new ExtRosenbrock(), Restart()).Value;

    [Benchmark]
    public double Auto() => auto.Minimize(new ExtRosenbrock(), Restart()).Value;

    [Benchmark]
    public double HandWrittenGradient() => plain.Minimize(ByHand.ExtRosenbrock, Restart()).Value;

    [Benchmark]
    public void MathNetLbfgs() =>
        MathNetPeer.Lbfgs.Minimize(new ExtRosenbrock(), Restart(), new StoppingTest(MaxSeconds: 60));

    [Benchmark]
    public void MathNetConjugateGradient() =>
        MathNetPeer.ConjugateGradient.Minimize(new ExtRosenbrock(), Restart(), new StoppingTest(MaxSeconds: 60));

    private double[] Restart()
    {
        start.CopyTo(x, 0);
        return x;
    }
}
