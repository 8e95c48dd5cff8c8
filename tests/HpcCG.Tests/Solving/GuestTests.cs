using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using HpcCG.Threading;

namespace HpcCG.Tests.Solving;

/// <summary>The solver inside a host program, with that program's memory, threads and assemblies.</summary>
[Collection(Alone.Name)]
[Trait("Category", "Threads")]
public partial class GuestTests
{
    private const int Large = 200_000;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_start_that_is_also_data_gives_the_answer_of_a_copy(int way)
    {
        double[] data = new Random(1).Uniform(300, -1, 2);
        double[] copy = [.. data];
        MinimizeOptions box = new() { LowerBounds = new double[300] };
        IObjective objective = way switch
        {
            0 => new ReadsList(data),
            1 => new ReadsMaximum(data),
            _ => new FiniteDifferences(x => new ReadsList(data).Value(x)),
        };
        Minimizer.Minimize(objective, copy, box);
        Minimizer.Minimize(objective, data, box);
        Assert.Equal(copy, data);
    }

    [Fact]
    public void A_gradient_may_overwrite_the_objectives_data()
    {
        double[] data = [1, 2, 3];
        Assert.Equal(14, new Gathered(data, []).ValueAndGradient([0, 0, 0], data));
        Assert.Equal([-2, -4, -6], data);
    }

    [Fact]
    public async Task A_solve_in_a_static_initialiser_finishes() =>
        Near.Equal(3, await Task.Run(() => Initialised.Answer).WaitAsync(TimeSpan.FromSeconds(30)), 1e-6);

    [Fact]
    public void Workers_see_the_callers_thread_static_data()
    {
        PerThread.Target = 2;
        PerThread.Weights = Arrays.Filled(Large, 3);
        double[] x = new double[Large];
        MinimizeResult result = Minimizer.Minimize(new PerThread(), x);
        Near.Equal(Arrays.Filled(Large, 6), x, 1e-6);
        Assert.True(result.Threads > 1 || Environment.ProcessorCount == 1);
    }

    [Fact]
    public void A_line_that_is_kept_cannot_be_used_later()
    {
        Keeper keeper = new();
        Minimizer.Minimize(
            new Rosenbrock(),
            Rosenbrock.Start(1),
            new MinimizeOptions { LineSearch = keeper, MaxIterations = 2 }
        );
        Assert.Throws<InvalidOperationException>(() => keeper.Kept.At(0.5));
        Assert.Throws<InvalidOperationException>(() => keeper.Kept.ValueAt(0.5));
    }

    [Fact]
    public void A_long_tape_is_given_back()
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        Minimizer.Minimize(new LongRecurrence(), new double[70], new MinimizeOptions { MaxIterations = 0 });
        new LongRecurrence().GradientAt(new double[70]);
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, 10 << 20);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(Large)]
    public void An_objectives_assembly_can_be_unloaded(int n)
    {
        WeakReference context = SolveInContext(n);
        for (int attempt = 0; attempt < 20 && context.IsAlive; attempt++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.False(context.IsAlive);
    }

    [Fact]
    public void Only_the_workers_that_a_pass_needs_are_woken()
    {
        Minimizer.Minimize(new Rosenbrock(), Rosenbrock.Start(5 * Large), new MinimizeOptions { MaxIterations = 3 });
        Thread.Sleep(50);
        int[] before = WorkerPool.WakeCounts;
        Minimizer.Minimize(
            new Rosenbrock(),
            Rosenbrock.Start(5 * Large),
            new MinimizeOptions { MaxIterations = 3, Threads = 2 }
        );
        Assert.Equal(before[2..], WorkerPool.WakeCounts[2..]);
        Assert.True(WorkerPool.WakeCounts[1] > before[1] || Environment.ProcessorCount == 1);
    }

    [Fact]
    public void A_solve_goes_on_when_no_thread_can_start()
    {
        Action<Thread> start = WorkerPool.StartThread;
        Thread.Sleep(1500);
        WorkerPool.StartThread = _ => throw new InsufficientMemoryException();
        try
        {
            MinimizeResult result = Minimizer.Minimize(new Rosenbrock(), Rosenbrock.Start(Large));
            Assert.Equal((true, 1), (result.Converged, result.Threads));
        }
        finally
        {
            WorkerPool.StartThread = start;
            Thread.Sleep(1100);
        }
    }

    [Fact]
    public void A_solve_goes_on_when_its_optional_preconditioner_does_not_fit()
    {
        const int n = 4_000_000;
        HpcCG.Problems.IProblem problem = HpcCG.Problems.Catalog.Find("engval1");
        double[] x = problem.Info.Start.Create(n);
        Solver solver = new(n, options: new MinimizeOptions { Threads = 1 });
        solver.Start(problem, x);
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        LimitHeap((ulong)GC.GetGCMemoryInfo().TotalCommittedBytes + (24 << 20));
        try
        {
            while (solver.Step()) { }
        }
        finally
        {
            LimitHeap((ulong)1 << 40);
        }

        Assert.Equal((true, false), (solver.Result.Converged, solver.Result.Preconditioned));
    }

    [Fact]
    public void An_interrupt_waits_for_the_callers_own_next_wait()
    {
        Thread.CurrentThread.Interrupt();
        Assert.True(Minimizer.Minimize(new Rosenbrock(), Rosenbrock.Start(Large)).Converged);
        Assert.Throws<ThreadInterruptedException>(() => Thread.Sleep(1));
    }

    private static void LimitHeap(ulong bytes)
    {
        AppContext.SetData("GCHeapHardLimit", bytes);
        GC.RefreshMemoryLimit();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference SolveInContext(int n)
    {
        const string source =
            "[Objective] partial struct F { public double Value(ReadOnlySpan<double> x) { double f = 0; foreach (double v in x) f += Math.Cosh(v - 1); return f; } }";
        AssemblyLoadContext context = new("plug-in", isCollectible: true);
        var objective = (IObjective)Activator.CreateInstance(Compiler.Generate(source).Load(context).GetType("F"));
        Assert.True(Minimizer.Minimize(objective, new double[n]).Converged);
        objective.GradientAt(new double[n]);
        context.Unload();
        return new WeakReference(context);
    }

    private sealed class Keeper : LineSearch
    {
        public Line Kept { get; private set; }

        public override double Search(Line line, double firstStep) => new WolfeSearch().Search(Kept = line, firstStep);
    }

    [Objective]
    private readonly partial struct ReadsList(IReadOnlyList<double> data)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            for (int i = 0; i < x.Length; i++)
                f += Math.Cosh(x[i] - (2 * data[i]));
            return f;
        }
    }

    [Objective]
    private readonly partial struct ReadsMaximum(double[] data)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            foreach (double v in x)
                f += Math.Cosh(v - data.Max() + 1);
            return f;
        }
    }

    [Objective]
    private sealed partial class Initialised
    {
        private static readonly double[] Targets = Arrays.Filled(Large, 3);

        static Initialised()
        {
            double[] x = new double[Large];
            Minimizer.Minimize(new Initialised(), x);
            Answer = x[^1];
        }

        public static double Answer { get; }

        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            for (int i = 0; i < x.Length; i++)
                f += Math.Cosh(x[i] - Targets[i]);
            return f;
        }
    }

    [Objective]
    private readonly partial struct PerThread
    {
        [ThreadStatic]
        public static double Target;

        [ThreadStatic]
        public static double[] Weights;

        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            for (int i = 0; i < x.Length; i++)
                f += Math.Cosh(x[i] - (Target * Weights[i]));
            return f;
        }
    }

    [Objective]
    private readonly partial struct LongRecurrence
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double state = 1;
            for (int step = 0; step < 10_000_000; step++)
                state = (state * x[step % x.Length]) + 1;
            return state;
        }
    }
}
