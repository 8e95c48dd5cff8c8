using HpcCG.Arguments;
using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;
using HpcCG.Vectors;

namespace HpcCG.Statistics;

/// <summary>The second derivatives of an objective at one point, outside any solve.</summary>
internal sealed unsafe class Curvature
{
    private const int MostVariables = 10_000;

    private readonly SolveContext context = new();
    private readonly Differences differences;
    private readonly double[] gradient;
    private readonly double* product;
    private readonly List<int> rough = [];

    public Curvature(IObjective objective, ReadOnlySpan<double> x, MinimizeOptions? options)
    {
        ArgumentNullException.ThrowIfNull(objective);
        Require.InRange(x.Length, 1, int.MaxValue, nameof(x));
        options ??= new MinimizeOptions();
        OptionsCheck.Run(options, x.Length);
        Near = new Neighbourhood(objective, x.ToArray(), options);
        gradient = new double[x.Length];
        context.Objective.Bind(objective);
        fixed (double* start = x)
        {
            context.Load(
                start,
                x.Length,
                options with
                {
                    TimeLimit = null,
                    CancellationToken = default,
                },
                mayBorrow: false
            );
        }

        Value = context.Engine.ViewPoint().SequenceEqual(x)
            ? Near.Evaluate(Near.Point, gradient)
            : throw Require.Bad(nameof(x), $"x must be finite and within the bounds.");
        if (!double.IsFinite(Value) || !Array.TrueForAll(gradient, double.IsFinite))
        {
            throw Require.Bad(nameof(x), $"f is {Value} at x, and both it and its gradient must be finite there.");
        }

        context.Engine.EvaluateStart(FormulaNeeds.Nothing, out _);
        differences = new Differences(Near, Value);
        product = context.Memory.Lend();
        IsExact = context.Objective.Shape.HasProduct && !HasTie;
    }

    public Neighbourhood Near { get; }

    public double Value { get; }

    public ObjectiveShape Shape => context.Objective.Shape;

    public bool HasTie => context.Objective.Ties.HasMetTie;

    /// <summary>Whether its products are exact. It turns false if one meets a tie, or is not finite.</summary>
    public bool IsExact { get; private set; }

    /// <summary>The variables in which <see cref="Hessian"/> found a kink, or noise.</summary>
    public IReadOnlyList<int> Rough => rough;

    private int Length => gradient.Length;

    public double[] Slopes() => (Near.HasApproximateGradient ? differences.Gradient() : null) ?? gradient;

    public bool IsOnBound(int i) => context.Variables.Box.IsOnBound(Near.Point[i], i);

    public double[] Multiply(ReadOnlySpan<double> vector) =>
        TryExactProduct(vector) ?? differences.Multiply(vector.ToArray()).Product;

    public double[,] Hessian()
    {
        if (context.Objective.Shape.HasExactEntries && TryExactProduct(differences.Unit(0)) is not null)
        {
            return Assemble(isExact: true);
        }

        return FromColumns(i =>
        {
            double[] unit = differences.Unit(i);
            (double[] column, bool isRough) = TryExactProduct(unit) is { } exact
                ? (exact, false)
                : differences.Multiply(unit);
            rough.AddRange(isRough ? [i] : []);
            return column;
        });
    }

    /// <summary>Twice J'J, for a sum of squares whose shape says that it has one of the two ways to give it.</summary>
    public double[,] GaussNewton() =>
        Shape.HasGaussNewtonProduct
            ? FromColumns(i =>
            {
                SetDirection(differences.Unit(i));
                context.Curvature.MultiplyGaussNewton(product);
                return CopyProduct();
            })
            : Assemble(isExact: false);

    /// <summary>What the Jacobian of the residuals says, with twice J'J. Null if there is none to be had.</summary>
    public (double Squares, double Others, double[,] GaussNewton)? MeasureResiduals()
    {
        if (!context.Objective.HasJacobian)
        {
            return null;
        }

        DenseJacobian? dense = context.Curvature.TakeJacobian();
        if (dense is null && !context.Curvature.TryFindPattern(budget: double.PositiveInfinity))
        {
            return null;
        }

        double[,] matrix = dense is null ? Assemble(isExact: false) : ToArray(dense.AddTo);
        Jacobian recorded = context.Engine.Pass.Jacobian;
        return (recorded.Squares, recorded.Losses + recorded.Others, matrix);
    }

    /// <summary>The gradient of each residual's term of f. Null unless f is a sum of squares and robust losses with a Jacobian.</summary>
    public double[][]? Scores()
    {
        double[][]? scores =
            Shape.HasJacobian && context.Curvature.TakeJacobian() is { IsFit: true } jacobian
                ? jacobian.Scores()
                : null;
        GC.KeepAlive(context);
        return scores;
    }

    /// <inheritdoc cref="CurvaturePasses.MultiplyGaussNewton"/>
    public (double Squares, double Others) MeasureSquares() => context.Curvature.MultiplyGaussNewton(product);

    private double[]? TryExactProduct(ReadOnlySpan<double> vector)
    {
        if (IsExact)
        {
            SetDirection(vector);
            context.Curvature.Multiply(product);
            IsExact = context.Engine.Pass.Ties == 0 && Hardware.MagnitudeOf(product, Length).IsFinite;
        }

        return IsExact ? CopyProduct() : null;
    }

    private void SetDirection(ReadOnlySpan<double> vector) => vector.CopyTo(new Span<double>(context.Engine.D, Length));

    private double[] CopyProduct()
    {
        double[] copy = new Span<double>(product, Length).ToArray();
        GC.KeepAlive(context);
        return copy;
    }

    private double[,] FromColumns(Func<int, double[]> columnOf)
    {
        int n = Require.InRange(Length, 1, MostVariables, "x.Length");
        double[,] matrix = new double[n, n];
        for (int i = 0; i < n; i++)
        {
            double[] column = columnOf(i);
            for (int j = 0; j < n; j++)
            {
                matrix[i, j] += column[j] / 2;
                matrix[j, i] += column[j] / 2;
            }
        }

        return matrix;
    }

    private double[,] Assemble(bool isExact) => ToArray(matrix => context.Curvature.Assemble(matrix, isExact));

    private double[,] ToArray(Action<DenseMatrix> assemble)
    {
        DenseMatrix matrix = context.Matrices.Model;
        matrix.Clear(Require.InRange(Length, 1, MostVariables, "x.Length"));
        assemble(matrix);
        matrix.Complete();
        double[,] result = new double[Length, Length];
        for (int k = 0; k < result.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, Length);
            result[i, j] = matrix[i, j];
        }

        GC.KeepAlive(context);
        return result;
    }
}
