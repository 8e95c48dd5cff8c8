using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Benchmarks.Support;

/// <summary>The two passes of an iteration, set up so that each can be repeated without getting anywhere.</summary>
internal sealed unsafe class PassRig
{
    private const double TinyStep = 1e-12;

    private readonly SolveContext context = new();
    private readonly IFormula formula;
    private StepProducts step = new()
    {
        Alpha = 0.5,
        GG = 2,
        GY = 1.5,
        YY = 3,
        GD = 0.1,
        PP = 2,
        PD = -1,
        DD = 2,
        F = 1,
        PreviousF = 1.3,
        Iteration = 1,
    };

    public PassRig(IObjective objective, double[] start, IMethod method, bool wantsCurvature = true)
    {
        formula = (IFormula)method;
        context.Objective.Bind(objective);
        fixed (double* x = start)
        {
            context.Load(x, start.Length, new MinimizeOptions { Threads = 1 }, mayBorrow: false);
        }

        context.Engine.EvaluateStart(formula.Needs, out _);
        context.Engine.UpdateDirection(new Coefficients(-1, 0, 0, 0), null, wantsCurvature);
        GradientPass();
    }

    /// <summary>The memory that the passes keep.</summary>
    public long Bytes => context.Engine.Pass.Bytes;

    public double GradientPass() => context.Engine.Evaluate(TinyStep, out _);

    /// <summary>With the formula's own terms, and a weight on d that keeps d bounded.</summary>
    public double DirectionPass()
    {
        Coefficients c = formula.Combine(in step);
        context.Engine.UpdateDirection(
            new Coefficients(c.G, c.PreviousG, 0.5, c.Y),
            context.Engine.Previous,
            wantsCurvature: true
        );
        return context.Engine.DirectionProducts.GD;
    }
}

/// <summary>The memory limit: a[i] = c * a[i] + b[i] + d[i] on the widest vectors, aligned as the solver's own are.</summary>
internal sealed unsafe class StreamRig
{
    private readonly Workspace workspace = new();
    private readonly int length;
    private readonly double* a;
    private readonly double* b;
    private readonly double* d;

    public StreamRig(int length)
    {
        this.length = length;
        a = Ones();
        b = Ones();
        d = Ones();
    }

    public void Run() => Hardware.Run(new Loop(a, b, d), length);

    private double* Ones()
    {
        double* vector = workspace.Lend(length);
        new Span<double>(vector, length).Fill(1);
        return vector;
    }

    private readonly struct Loop(double* first, double* second, double* third) : IVectorLoop<NoTotals>
    {
        [System.Runtime.CompilerServices.MethodImpl(
            System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization
        )]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, ILanes<T>
        {
            double* a = first,
                b = second,
                d = third;
            T c = T.Of(0.5);
            for (nint i = from; i < to; i += T.Count)
            {
                (T.MultiplyAdd(c, T.Load(a + i), T.Load(b + i)) + T.Load(d + i)).Store(a + i);
            }
        }
    }
}
