using System.Numerics;
using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Tests.Support;

/// <summary>Drives an objective's passes as a solve does, at points of the test's choosing.</summary>
internal sealed unsafe class Passes
{
    private readonly SolveContext context = new();
    private readonly int length;

    public Passes(IObjective objective, double[] x, int threads = 1, double workScale = 1, bool isWidest = false)
    {
        length = x.Length;
        context.Engine.Pass.ChunkRunner.WorkScale = workScale;
        context.Engine.Pass.ChunkRunner.IsAlwaysWidest = isWidest;

        // What is cut into many parts also takes checkpoints as often as it can.
        context.Engine.Pass.Buffers.SavedLimit = workScale > 1 ? 1 : context.Engine.Pass.Buffers.SavedLimit;
        context.Objective.Bind(objective);
        fixed (double* start = x)
        {
            context.Load(start, length, new MinimizeOptions { Threads = threads }, mayBorrow: false);
        }

        context.Engine.EvaluateStart(FormulaNeeds.GYAndYY, out _);
    }

    public ObjectiveShape Shape => context.Objective.Shape;

    public bool HasTie => context.Objective.Ties.HasMetTie;

    public double[] Taylor => context.Engine.Pass.Taylor.ToArray();

    /// <summary>
    /// Takes a short step along d and turns to a new direction, checking every pass against the objective's public
    /// methods. Returns the point, the direction, and the second Taylor coefficient along it.
    /// </summary>
    public static (double[] X, double[] D, double Curvature) CheckIteration(
        IObjective objective,
        double[] start,
        double[] d,
        double tolerance,
        int threads = 1,
        double workScale = 1,
        bool isWidest = false
    )
    {
        const double alpha = 0.01;
        Passes passes = new(objective, start, threads, workScale, isWidest);
        passes.SetDirection(d);
        double[] x = start.Plus(alpha, d);
        double[] before = objective.GradientAt(start);
        double[] g = objective.GradientAt(x);
        double size = 1 + Math.Abs(objective.Value(x)) + g.Max(Math.Abs);
        Near.Equal(objective.Value(x), passes.context.Engine.EvaluateValue(alpha), tolerance, "value pass", size);
        Near.Equal(
            objective.Value(x),
            passes.context.Engine.Evaluate(alpha, out GradientProducts products),
            tolerance,
            "gradient pass",
            size
        );
        Near.Equal(g, passes.Copy(passes.context.Engine.Previous), tolerance, "gradient on the line", 1);
        CheckProducts(products, g, g.Plus(-1, before), d, tolerance);

        StepProducts step = default;
        passes.context.Engine.Accept(alpha, ref step);
        double scale = 1 / (1 + g.Max(Math.Abs));
        passes.context.Engine.UpdateDirection(new Coefficients(-scale, 0, 0.5, 0), null, wantsCurvature: true);
        double[] turned = new double[x.Length]
            .Plus(0.5, d)
            .Plus(-scale, g);
        Assert.Equal(x, passes.Copy(passes.context.Engine.X));
        Near.Equal(turned, passes.Copy(passes.context.Engine.D), tolerance, "direction", 1);
        Near.Equal(turned.Dot(turned), passes.context.Engine.DirectionProducts.DD, tolerance, "d.d");
        return (x, turned, passes.Taylor[2]);
    }

    public void SetDirection(double[] d)
    {
        fixed (double* direction = d)
        {
            context.Engine.UpdateDirection(new Coefficients(0, 1, 0, 0), direction, wantsCurvature: true);
        }
    }

    /// <summary>Checks the generated Hessian and its product against a second Taylor coefficient along d.</summary>
    public static void CheckSecondDerivatives(
        IObjective objective,
        double[] x,
        double[] d,
        double curvature,
        double scale
    )
    {
        Passes passes = new(objective, x);
        if (passes.Shape.HasProduct && !passes.context.Objective.Ties.HasMetTie)
        {
            Near.Equal(
                curvature,
                SecondDerivatives.Multiply(objective, x, d).Dot(d) / 2,
                1e-8,
                "Hessian product",
                scale
            );
        }

        if (passes.Shape.HasEntries)
        {
            passes.CheckEntries(d, curvature, scale);
        }
    }

    private void CheckEntries(double[] d, double curvature, double scale)
    {
        QuadraticForm Assemble(bool isExact, bool isDense)
        {
            QuadraticForm form = new(d, isDense);
            context.Curvature.Assemble(form, isExact);
            return form;
        }

        QuadraticForm exact = Assemble(isExact: true, isDense: false);
        Assert.True(double.IsFinite(exact.Total), "The Hessian's entries are not finite.");
        if (Shape.HasExactEntries)
        {
            Near.Equal(curvature, exact.Total, 1e-8, "Hessian entries", scale);
        }

        Near.Equal(exact.Total, Assemble(isExact: true, isDense: true).Total, 1e-8, "rows in lanes", scale);
        Assert.Equal(exact.Pattern, Assemble(isExact: false, isDense: false).Pattern);
    }

    /// <summary>The generated product of the Hessian with a vector.</summary>
    public double[] Multiply(double[] vector)
    {
        Assert.True(Shape.HasProduct);
        double* product = context.Memory.Lend();
        fixed (double* direction = vector)
        {
            context.Curvature.Multiply(product, direction);
        }

        return Copy(product);
    }

    /// <summary>Each row of the Jacobian, with its value and its weight in f.</summary>
    public (double Value, double Weight, double[] Slopes)[] Jacobian()
    {
        JacobianProbe probe = new(context.Engine.Pass) { Host = context.Engine.BeginPassAtPoint() };
        List<double[]> columns = [];
        while (columns.Count < length)
        {
            for (int i = 0; i < 2 * length; i++)
            {
                probe.BothSeeds[i] = HpcCG.LinearAlgebra.ProbedMatrix.Unit(
                    (i % length) - columns.Count - (i / length * Vector<double>.Count)
                );
            }

            Assert.True(probe.TryMultiply(), "The Jacobian's program gave up.");
            Vector<double>[][] blocks =
            [
                [.. probe.Products],
                [.. context.Engine.Pass.Jacobian.MoreSlopes],
            ];
            columns.AddRange(
                from block in blocks.Take(context.Engine.Pass.Jacobian.HasMoreSlopes ? 2 : 1)
                from lane in Enumerable.Range(0, Vector<double>.Count)
                select block.Select(row => row[lane]).ToArray()
            );
        }

        context.Engine.Pass.Jacobian.FindWeights();
        return
        [
            .. context
                .Engine.Pass.Jacobian.Rows.ToArray()
                .Select(
                    (row, k) => (row.Value, row.Weight, columns.Take(length).Select(column => column[k]).ToArray())
                ),
        ];
    }

    /// <summary>The rows add up to the gradient, those of a fit as the slopes of their squares. Null where a fit has other terms.</summary>
    public double[] GradientFromJacobian()
    {
        double[] gradient = Jacobian()
            .Where(row => row.Weight != 0 || !Shape.HasJacobian)
            .Aggregate(
                new double[length],
                (sum, row) => sum.Plus(Shape.HasJacobian ? 2 * row.Weight * row.Value : 1, row.Slopes)
            );
        return context.Engine.Pass.Jacobian.Others == 0 ? gradient : null;
    }

    public double[][] HessianBands()
    {
        double* bands = context.Memory.Lend(context.Engine.Pass.BandStride * Shape.Bands);
        context.Curvature.FillBands(bands);
        double[][] copies = new double[Shape.Bands][];
        for (int band = 0; band < copies.Length; band++)
        {
            copies[band] = Copy(bands + (band * context.Engine.Pass.BandStride));
        }

        return copies;
    }

    private static void CheckProducts(GradientProducts products, double[] g, double[] y, double[] d, double tolerance)
    {
        double scale = 1 + g.Dot(g) + y.Dot(y);
        Near.Equal(g.Dot(g), products.GG, tolerance, "g.g", scale);
        Near.Equal(g.Dot(y), products.GY, tolerance, "g.y", scale);
        Near.Equal(y.Dot(y), products.YY, tolerance, "y.y", scale);
        Near.Equal(g.Dot(d), products.GD, tolerance, "g.d", Math.Sqrt(scale * d.Dot(d)));
        Near.Equal(g.Max(Math.Abs), products.Largest, tolerance, "largest element", 1 + g.Max(Math.Abs));
    }

    private double[] Copy(double* vector) => new ReadOnlySpan<double>(vector, length).ToArray();

    /// <summary>Half of d.H.d.</summary>
    private sealed class QuadraticForm(double[] d, bool isDense) : HpcCG.LinearAlgebra.MatrixBuilder
    {
        public double Total { get; private set; }

        /// <summary>A hash of where the entries lie, in their order.</summary>
        public int Pattern { get; private set; }

        public override bool IsDense => isDense;

        public override void Add(ReadOnlySpan<HpcCG.LinearAlgebra.Entry> entries)
        {
            foreach ((int i, int j, double value) in entries)
            {
                Total += value * d[i] * d[j];
                Pattern = HashCode.Combine(Pattern, i, j);
            }
        }
    }
}
