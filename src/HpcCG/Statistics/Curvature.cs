using HpcCG.Arguments;
using HpcCG.Evaluation;
using HpcCG.Gradients;
using HpcCG.Matrices;
using HpcCG.Vectors;

namespace HpcCG.Statistics;

/// <summary>The second derivatives of an objective at one point, outside any solve.</summary>
internal sealed unsafe class Curvature
{
    private const int MostVariables = 10_000;
    private const double RelativeStep = 1e-5;

    private readonly Engine engine = new();
    private readonly IObjective objective;
    private readonly double[] point;
    private readonly double[] gradient;
    private readonly double* product;

    public Curvature(IObjective objective, ReadOnlySpan<double> x, MinimizeOptions? options)
    {
        ArgumentNullException.ThrowIfNull(objective);
        Require.InRange(x.Length, 1, int.MaxValue, nameof(x));
        options ??= new MinimizeOptions();
        OptionsCheck.Run(options, x.Length);
        this.objective = objective;
        point = x.ToArray();
        gradient = new double[x.Length];
        engine.Bind(objective);
        fixed (double* start = point)
        {
            engine.Load(start, point.Length, options, mayBorrow: false);
        }

        Value = engine.ViewPoint().SequenceEqual(x)
            ? Gradient(point, gradient)
            : throw Require.Bad(nameof(x), $"x must be finite and within the bounds.");
        if (!double.IsFinite(Value) || !Array.TrueForAll(gradient, double.IsFinite))
        {
            throw Require.Bad(nameof(x), $"f is {Value} at x, and both it and its gradient must be finite there.");
        }

        engine.EvaluateStart(CompilerServices.FormulaNeeds.Nothing, out _);
        IsExact = engine.Shape.HasProduct && !engine.Seams.HasMetTie;
        product = engine.Lend();
    }

    public double Value { get; }

    public ReadOnlySpan<double> Slopes => gradient;

    /// <summary>Whether its products are exact. It turns false if one is not finite.</summary>
    public bool IsExact { get; private set; }

    public bool HasApproximateGradient => objective is IBoundedGradient { IsApproximate: true };

    public bool IsOnBound(int i) => engine.Box.IsOnBound(point[i], i);

    public double[] Multiply(ReadOnlySpan<double> vector)
    {
        if (IsExact)
        {
            vector.CopyTo(new Span<double>(engine.D, point.Length));
            engine.Curvature.Multiply(product);
            IsExact = Hardware.MagnitudeOf(product, point.Length).IsFinite;
        }

        return IsExact ? new Span<double>(product, point.Length).ToArray() : MultiplyByDifferences(vector.ToArray());
    }

    public double[,] Hessian()
    {
        if (IsExact && engine.Shape.HasExactEntries)
        {
            return Assemble(isExact: true);
        }

        int n = Require.InRange(point.Length, 1, MostVariables, "x.Length");
        double[,] hessian = new double[n, n];
        double[] unit = new double[n];
        for (int i = 0; i < n; i++)
        {
            unit[i] = 1;
            double[] column = Multiply(unit);
            unit[i] = 0;
            for (int j = 0; j < n; j++)
            {
                hessian[i, j] += column[j] / 2;
                hessian[j, i] += column[j] / 2;
            }
        }

        return hessian;
    }

    /// <summary>Twice J'J, or null if the objective is not plainly a sum of squares.</summary>
    public double[,]? GaussNewton() =>
        engine.Shape.IsLeastSquares && !engine.Seams.HasMetTie ? Assemble(isExact: false) : null;

    private double[,] Assemble(bool isExact)
    {
        DenseMatrix matrix = engine.Matrices.Model;
        matrix.Clear(Require.InRange(point.Length, 1, MostVariables, "x.Length"));
        engine.Curvature.Assemble(matrix, isExact);
        matrix.Complete();
        double[,] result = new double[point.Length, point.Length];
        for (int k = 0; k < result.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, point.Length);
            result[i, j] = matrix[i, j];
        }

        GC.KeepAlive(engine);
        return result;
    }

    private double Gradient(double[] x, double[] result) =>
        objective is IBoundedGradient differences
            ? differences.ValueAndGradient(x, result, Bounds(engine.Box.Lower), Bounds(engine.Box.Upper))
            : objective.ValueAndGradient(x, result);

    private double[]? Bounds(double* bounds) =>
        bounds is null ? null : new Span<double>(bounds, point.Length).ToArray();

    /// <summary>A variable near zero tells nothing of its scale, so the step grows until the change stands clear of rounding.</summary>
    private double[] MultiplyByDifferences(double[] vector)
    {
        double largest = vector.Max(Math.Abs);
        if (largest == 0)
        {
            return vector;
        }

        double size = vector.Select((v, i) => Math.Abs(v / largest * point[i])).Max();
        double step = RelativeStep * (size > 0 ? size : 1e-9) / largest;
        double longest = 10 * RelativeStep * Math.Max(size, 1) / largest;
        double least = (HasApproximateGradient ? 1e-8 : 1e-12) * Math.Abs(Value);
        double[] result = Difference(vector, step);
        while (step < longest && Math.Abs(result.Zip(vector, (a, b) => a * b).Sum()) * step * step <= least)
        {
            step = Math.Min(longest, 30 * step);
            result = Difference(vector, step);
        }

        return result;
    }

    /// <summary>Central differences, or second-order ones on the side that is within the bounds and the domain.</summary>
    private double[] Difference(double[] vector, double step)
    {
        double[]? ahead = GradientAt(vector, step);
        double[]? behind = GradientAt(vector, -step);
        if (ahead is not null && behind is not null)
        {
            return [.. ahead.Zip(behind, (a, b) => (a - b) / (2 * step))];
        }

        step = ahead is null ? -step : step;
        return (ahead ?? behind) is { } near && GradientAt(vector, 2 * step) is { } far
            ? [.. gradient.Select((g, i) => ((4 * near[i]) - far[i] - (3 * g)) / (2 * step))]
            : new double[point.Length];
    }

    private double[]? GradientAt(double[] vector, double step)
    {
        double[] x = [.. point.Select((value, i) => value + (step * vector[i]))];
        double[] result = new double[x.Length];
        bool isInside = Enumerable
            .Range(0, x.Length)
            .All(i => engine.Box.Reflect(point[i], step * vector[i], i) == step * vector[i]);
        return isInside && double.IsFinite(Gradient(x, result)) && Array.TrueForAll(result, double.IsFinite)
            ? result
            : null;
    }
}
