using System.Reflection;
using System.Runtime.Loader;
using HpcCG.Tests.Api;

namespace HpcCG.Tests.Solving;

public class WarmUpTests
{
    /// <summary>After the rehearsal on easy data come solves that take other paths and end otherwise.</summary>
    private const string Program = """
        public static class Run
        {
            public static long Ring(bool warms) => Count(warms, 2, new Ring(1, 2), new(-1, 2), new(9, 0.1), new(double.NaN, 1), new(1e-6, 1e6));

            public static long Chain(bool warms) => Count(warms, 300, new Chain(0, 0), new(1e6, 0), new(1, 3), new(-5, 0), new(double.NaN, 1));

            static long Count<T>(bool warms, int n, params T[] objectives) where T : IObjective
            {
                Solver solver = new(n, new MinimizeOptions { Threads = 1, MaxIterations = 300 });
                double[] x = new double[n];
                if (warms) solver.WarmUp(objectives[0], x);
                long before = System.Runtime.JitInfo.GetCompiledMethodCount(currentThread: true);
                foreach (T objective in objectives)
                {
                    Array.Clear(x);
                    solver.Minimize(objective, x);
                    solver.Start(objective, x);
                    solver.Step();
                }
                return System.Runtime.JitInfo.GetCompiledMethodCount(currentThread: true) - before;
            }
        }

        [Objective] readonly partial struct Ring(double limit, double pull)
        {
            public double Value(ReadOnlySpan<double> x) => Math.Cosh(x[0] - 2) + pull * Math.Pow(x[1] - 1, 2);
            public void Constrain(ReadOnlySpan<double> x, Constraints c) => c.AtMost(x[0] * x[0] + x[1] * x[1], limit);
        }

        [Objective] readonly partial struct Chain(double stiffness, double penalty)
        {
            public double Value(ReadOnlySpan<double> x)
            {
                double f = 0;
                for (int i = 0; i < x.Length; i++)
                    f += Math.Pow(x[i] - i % 7, 2) + stiffness * Math.Pow(x[i] - x[i * 7 % x.Length], 2) + penalty * Math.Abs(x[i]);
                return f;
            }
        }
        """;

    [Theory]
    [InlineData("Ring")]
    [InlineData("Chain")]
    public void Paths_that_the_rehearsal_never_took_are_compiled_too(string scenario)
    {
        Generated generated = Compiler.Generate(Program);
        long Compiled(bool warms) =>
            (long)generated.Load(new FreshRuntime()).GetType("Run").GetMethod(scenario).Invoke(null, [warms]);

        (long warm, long cold) = (Compiled(warms: true), Compiled(warms: false));

        // A long loop on a path that is seldom taken is compiled again as it runs.
        Console.WriteLine($"{scenario} compiles {warm} methods after a warm-up, and {cold} without.");
        Assert.InRange(cold, 300, long.MaxValue);
        Assert.InRange(warm, 0, cold / 100);
    }

    [Fact]
    public void It_changes_neither_the_start_nor_the_answer_and_calls_no_callback()
    {
        int calls = 0;
        Solver solver = new(3, new MinimizeOptions { Callback = _ => ++calls > 0, Fixed = ["Offset"] });
        double[] x = [1, 1, 0.5],
            expected = [1, 1, 0.5];

        solver.WarmUp(DecayFit.Usual, x);

        Assert.Equal(0, calls);
        Assert.Equal(expected, x);
        Assert.Throws<InvalidOperationException>(() => solver.Result);
        solver.Minimize(DecayFit.Usual, x);
        Minimizer.Minimize(DecayFit.Usual, expected, new MinimizeOptions { Fixed = ["Offset"] });
        Assert.Equal(expected, x);
    }

    /// <summary>A copy of the runtime of which nothing has been compiled.</summary>
    private sealed class FreshRuntime : AssemblyLoadContext
    {
        protected override Assembly Load(AssemblyName name) =>
            name.Name == "HpcCG" ? LoadFromAssemblyPath(typeof(Solver).Assembly.Location) : null;
    }
}
