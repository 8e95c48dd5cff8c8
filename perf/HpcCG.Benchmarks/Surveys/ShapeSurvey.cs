using HpcCG.Problems.Arrowheads;
using HpcCG.Problems.Dixmaan;
using HpcCG.Problems.FunctionsOfSums;
using HpcCG.Problems.Pairs;
using HpcCG.Problems.PrefixSums;
using HpcCG.Problems.Separable;
using HpcCG.Problems.Stencils;
using HpcCG.Samples;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>The generated value and gradient of each shape, against careful scalar C# written by hand.</summary>
internal static class ShapeSurvey
{
    private const int N = 100_000;

    public static void Run()
    {
        List<double> gains = [];
        foreach ((string name, IObjective generated, GradientFunction byHand, int n) in Shapes())
        {
            double[] x = Numbers(n);
            double[] ours = new double[n];
            double[] theirs = new double[n];
            double[] t = Timing.Compare(() => generated.ValueAndGradient(x, ours), () => byHand(x, theirs));
            bool agree =
                ours.Zip(theirs).Max(pair => Math.Abs(pair.First - pair.Second)) <= 1e-9 * theirs.Max(Math.Abs);
            gains.Add(agree ? t[1] / t[0] : throw new InvalidOperationException($"The gradients of {name} differ."));
            Console.WriteLine($"{name,-24}{gains[^1],6:F1} times as fast");
        }

        Console.WriteLine($"{"geometric mean",-24}{gains.GeometricMean(),6:F1}");
        foreach (
            (IObjective chain, int n) in new (IObjective, int)[]
            {
                (new Staircase1(), N),
                (new RunningProduct(), N),
                (new Garch(Numbers(N)), 3),
            }
        )
        {
            double[] x = Numbers(n);
            double[] g = new double[n];
            double[] t = Timing.Compare(() => chain.Value(x), () => chain.ValueAndGradient(x, g));
            Console.WriteLine($"The scalar gradient of {chain.GetType().Name} costs {t[1] / t[0]:F1} evaluations.");
        }
    }

    private static double[] Numbers(int n) => [.. Enumerable.Range(0, n).Select(i => 0.3 + (0.2 * Math.Sin(i * 1.7)))];

    private static (string, IObjective, GradientFunction, int)[] Shapes()
    {
        double[] data = [.. Numbers(N + 1).Skip(1)];
        double[] times = [.. Numbers(N).Select(v => 9 * v)];
        (double[] features, double[] labels) = LogisticRegression.MakeUp(1000, 100);
        (int[] from, int[] to) = SpringMesh.Net(224);
        return
        [
            ("separable", new Raydan1(), ByHand.Raydan1, N),
            ("blocks", new ExtRosenbrock(), ByHand.ExtRosenbrock, N),
            ("1-D stencil", new Engval1(), ByHand.Engval1, N),
            ("2-D stencil", new TotalVariation(data, 400, 0.1), (x, g) => ByHand.TotalVariation(x, g, data, 400), N),
            ("periodic ends", new Ring(), ByHand.Ring, N),
            ("arrowhead", new Arwhead(), ByHand.Arwhead, N),
            ("offsets that follow n", new Dixmaana(), ByHand.Dixmaana, N),
            ("branches", new Huber(data), (x, g) => ByHand.Huber(x, g, data), N),
            ("function of a sum", new ExtPenalty(), ByHand.ExtPenalty, N),
            ("data rows", new DampedWave(times, data), (x, g) => ByHand.DampedWave(x, g, times, data), 4),
            ("dense rows", new LogisticLoss(features, labels), (x, g) => ByHand.Logistic(x, g, features, labels), 101),
            ("all pairs", new Repulsion(), ByHand.Repulsion, 448),
            ("index arrays", new Springs(from, to, 1), (x, g) => ByHand.Springs(x, g, from, to), 2 * 224 * 224),
        ];
    }
}
