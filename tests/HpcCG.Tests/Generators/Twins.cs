using System.Reflection;
using System.Runtime.Intrinsics;
using System.Text.RegularExpressions;

namespace HpcCG.Tests.Generators;

/// <summary>
/// Compiles each text twice: as an objective, and on jets as its oracle. In a text, <c>Real</c> is the type of anything
/// that may depend on x, and <c>M</c> is its math class.
/// </summary>
internal sealed partial class Twins
{
    public const int LargestSize = 80;

    private const string Fields = """
        public readonly double[] a = Make(1, v => v), b = Make(2, v => v + 1.5);
        public readonly float[] single = Make(3, v => (float)v);
        public readonly byte[] bytes = Make(4, v => (byte)(2 * v + 2));
        public readonly int[] picks = Make(5, v => (int)(500 * (v + 1)));
        public readonly bool[] flags = Make(6, v => v > 0);
        public readonly ReadOnlyMemory<double> memory = Make(7, v => v);
        public readonly List<double> list = [.. Make(8, v => v)];
        public readonly double[][] jagged = Make(9, v => Make((int)(100 * v), w => w));
        public readonly (int From, double Weight)[] edges = Make(10, v => ((int)(500 * (v + 1)), v));
        public readonly double[,] grid = Grid();
        public double Weight { get; } = 0.7;
        public int Width => 3 + picks[0] % 2;
        """;

    private const string Helpers = """
        using HpcCG.Tests.Support;
        using static Inputs;
        static class Inputs
        {
            public static T[] Make<T>(int seed, Func<double, T> make) { var r = new Random(seed); return [.. Enumerable.Range(0, 200).Select(_ => make(2 * r.NextDouble() - 1))]; }
            public static double[,] Grid() { var g = new double[90, 90]; for (int i = 0; i < 8100; i++) g[i / 90, i % 90] = Math.Sin(i); return g; }
        }
        """;

    private readonly Assembly assembly;
    private readonly string[] texts;

    /// <param name="texts">The members of each class, one of them <c>Real Value(ReadOnlySpan&lt;Real&gt; x)</c>.</param>
    public Twins(params string[] texts)
        : this(texts, "Objective") { }

    private Twins(string[] texts, string attribute, bool usesClosedForms = true, Func<string, string> recast = null)
    {
        this.texts = texts;
        var output = Compiler.Generate(
            Compiler.Create(Source(texts, attribute, recast)),
            usesClosedForms,
            hasJacobians: recast is null
        );
        assembly = output.Load();
        Generated = output.Text;
    }

    private delegate Jet Oracle(ReadOnlySpan<Jet> x);

    public string Generated { get; }

    /// <summary>Whether to run the kernels of 512 bits too, on a machine that must make them of halves. That doubles the JIT's work.</summary>
    public bool EmulatesWidest { get; init; }

    /// <summary>The classes F0, F1 and so on, and their oracles.</summary>
    public static string Source(string[] texts, string attribute = "Objective", Func<string, string> recast = null)
    {
        IEnumerable<string> classes = texts.Select(
            (text, k) =>
                $"[{attribute}] sealed partial class F{k} : Fields {{\n{Spell(recast?.Invoke(text) ?? text, "double", "Math")}\n}}\nsealed class J{k} : Fields {{\n{Spell(text, "Jet", "Jet")}\n}}"
        );
        return $"{Helpers}\nclass Fields {{\n{Fields}\n}}\n{string.Join("\n", classes)}";
    }

    public static Twins ForBatches(params string[] texts) => new(texts, "Objective(Batch = true)");

    /// <summary>Sends even those texts that have a closed form through the loop form.</summary>
    public static Twins InLoopForm(params string[] texts) => new(texts, "Objective", usesClosedForms: false);

    /// <summary>Makes each text the second constraint of a linear objective.</summary>
    public static Twins AsConstraints(params string[] texts) =>
        new(
            texts,
            "Objective",
            recast: text =>
                text.Replace("public Real Value(ReadOnlySpan<Real> x)", "Real Side(ReadOnlySpan<Real> x)")
                + "\npublic Real Value(ReadOnlySpan<Real> x) => x[0];"
                + "\npublic void Constrain(ReadOnlySpan<Real> x, Constraints c) { c.AtMost(x[1], 2); c.Equal(Side(x), 0); }"
        );

    /// <summary>Checks that constraint's value, its row of the Jacobian and its Hessian, at two points of each size.</summary>
    public void CheckConstraint(int k, params int[] sizes)
    {
        Oracle oracle = OracleOf(k);
        foreach (int n in sizes)
        {
            Random random = new((k * 100) + n);
            double[][] points = [random.Uniform(n), random.Uniform(n)];
            LagrangianProbe probe = new(Objective(k), points[0]);
            foreach (double[] x in points.Where(x => double.IsFinite(oracle(Jet.Along(x, x)).Curvature)))
            {
                (double[] u, double[] v) = (random.Uniform(n), random.Uniform(n));
                (Jet sum, Jet difference) = (oracle(Jet.Along(x, u.Plus(1, v))), oracle(Jet.Along(x, u.Plus(-1, v))));
                double[] slopes = Jet.Gradient(point => oracle(point), x);
                (_, double[] gradient, double[] values) = probe.Evaluate(x, [0, 2]);
                double[][] rows = probe.Differentiate(x, [0, 2]);
                string what = $"at n = {n} of\n{texts[k]}\n";
                Near.Equal(sum.Value, values[1], 1e-9, $"value {what}", 1 + Math.Abs(sum.Value));
                Near.Equal(
                    [.. slopes.Select((slope, j) => (2 * slope) + (j == 0 ? 1 : 0))],
                    gradient,
                    1e-9,
                    $"gradient {what}",
                    1
                );
                Near.Equal(slopes, rows[n + 1], 1e-9, $"Jacobian {what}", 1);
                Near.Equal(
                    (sum.Curvature - difference.Curvature) / 2,
                    u.Dot([.. rows.Take(n).Select(v.Dot)]),
                    1e-8,
                    $"u.Hv {what}",
                    1 + Math.Abs(sum.Curvature) + Math.Abs(difference.Curvature) + Math.Abs(sum.Slope)
                );
            }
        }
    }

    public IObjective Objective(int k) => (IObjective)Activator.CreateInstance(assembly.GetType($"F{k}"));

    /// <summary>The same text on jets.</summary>
    public object Twin(int k) => Activator.CreateInstance(assembly.GetType($"J{k}"));

    public bool IsVectorised(int k) => new Passes(Objective(k), new double[24]).Shape.IsVectorised;

    /// <summary>Checks the value, gradient and any exact Hessian in each lane. False if the objective does not run in lanes.</summary>
    public bool CheckLanes(int k, int n)
    {
        Oracle oracle = OracleOf(k);
        Random random = new((k * 100) + n);
        double[][] points = [.. Enumerable.Range(0, BatchLanes.Width).Select(_ => random.Uniform(n))];
        BatchLanes.Output[] lanes = BatchLanes.Evaluate(Objective(k), points);
        foreach ((BatchLanes.Output lane, double[] x) in lanes.Zip(points).Where(pair => !pair.First.IsDoubtful))
        {
            double[] d = random.Uniform(n);
            Jet along = oracle(Jet.Along(x, d));
            Near.Equal(along.Value, lane.Value, 1e-9, $"value of\n{texts[k]}", 1 + Math.Abs(along.Value));
            Near.Equal(Jet.Gradient(point => oracle(point), x), lane.Gradient, 1e-9, $"gradient of\n{texts[k]}", 1);
            if (lane.ExactMatrix is { } matrix)
            {
                double curvature = 2 * matrix.Select((element, at) => element * d[at / n] * d[at % n]).Sum();
                Near.Equal(
                    along.Curvature,
                    curvature,
                    1e-7,
                    $"curvature of\n{texts[k]}",
                    1 + Math.Abs(along.Curvature) + Math.Abs(along.Slope)
                );
            }
        }

        return lanes.Length > 0;
    }

    /// <summary>Checks value, gradient, Jacobian, the Hessian's product, fused products and curvature.</summary>
    public void Check(int k, params int[] sizes)
    {
        Oracle oracle = OracleOf(k);
        IObjective objective = Objective(k);
        foreach (int n in sizes)
        {
            try
            {
                Check(objective, oracle, n, new Random((k * 100) + n));
            }
            catch (Exception exception)
            {
                Assert.Fail(
                    $"At n = {n}: {(exception is Xunit.Sdk.XunitException ? exception.Message : exception)}\n{texts[k]}"
                );
            }
        }
    }

    private void Check(IObjective objective, Oracle oracle, int n, Random random)
    {
        const double tolerance = 1e-9;
        double[] start = random.Uniform(n);
        double[] gradient = Arrays.Filled(n, double.NaN);
        double value = objective.ValueAndGradient(start, gradient);
        double[] expected = Jet.Gradient(x => oracle(x), start);
        Near.Equal(objective.Value(start), value, tolerance, "value", 1 + Math.Abs(value));
        Near.Equal(expected, gradient, tolerance, "gradient", 1);
        Passes at = new(objective, start);
        if (!at.HasTie)
        {
            Near.Equal(expected, at.GradientFromJacobian() ?? expected, tolerance, "gradient from the Jacobian", 1);
            CheckProduct(objective, oracle, start, new Random(n));
        }

        // Whole, and then cut into anything from two chunks to one for each iteration.
        double cut = Math.Pow(10, 2.3 + (2.5 * random.NextDouble()));
        bool emulates = EmulatesWidest && Vector256.IsHardwareAccelerated && !Vector512.IsHardwareAccelerated;
        foreach (
            (double workScale, bool isWidest) in new[] { (1, false), (cut, false), (1, true) }.Take(emulates ? 3 : 2)
        )
        {
            (double[] x, double[] d, double curvature) = Passes.CheckIteration(
                objective,
                start,
                random.Uniform(n),
                tolerance,
                threads: 2,
                workScale,
                isWidest
            );
            Jet along = oracle(Jet.Along(x, d));
            Passes.CheckSecondDerivatives(
                objective,
                x,
                d,
                along.Curvature / 2,
                1 + Math.Abs(along.Curvature) + Math.Abs(along.Value)
            );
            Near.Equal(
                along.Curvature,
                2 * curvature,
                100 * tolerance,
                "curvature",
                1 + Math.Abs(along.Curvature) + Math.Abs(along.Slope)
            );
        }
    }

    /// <summary>Jets give u.Hv as a quarter of the difference between the curvatures along u + v and u - v.</summary>
    private static void CheckProduct(IObjective objective, Oracle oracle, double[] x, Random random)
    {
        (double[] u, double[] v) = (random.Uniform(x.Length), random.Uniform(x.Length));
        (Jet sum, Jet difference) = (oracle(Jet.Along(x, u.Plus(1, v))), oracle(Jet.Along(x, u.Plus(-1, v))));
        double scale = 1 + Math.Abs(sum.Curvature) + Math.Abs(difference.Curvature) + Math.Abs(sum.Slope);
        double product = new Passes(objective, x).Multiply(v).Dot(u);
        Near.Equal((sum.Curvature - difference.Curvature) / 4, product, 1e-8, "u.Hv", scale);
    }

    private Oracle OracleOf(int k) => Twin(k).GetType().GetMethod("Value").CreateDelegate<Oracle>(Twin(k));

    private static string Spell(string text, string real, string math) =>
        MathClass().Replace(RealType().Replace(text, real), math + ".");

    [GeneratedRegex(@"\bReal\b")]
    private static partial Regex RealType();

    [GeneratedRegex(@"\bM\.")]
    private static partial Regex MathClass();
}
