namespace HpcCG.Tests.Generators;

/// <summary>The arguments of a row, and the number of parts that its result may have.</summary>
internal sealed record ModelCase(double[] X, int[] Sizes, int Parts, bool IsOrdinary);

/// <summary>Compares one row's kernels with its own Value.</summary>
/// <param name="row">Its objective.</param>
/// <param name="isSingle">Whether the library computes in floats.</param>
/// <param name="leastError">An error that is allowed however small the result.</param>
internal sealed class ModelComparison(Type row, bool isSingle, double leastError)
{
    private double Tolerance => isSingle ? 1e-5 : 1e-11;

    public IEnumerable<string> Faults(IEnumerable<ModelCase> cases) =>
        cases.Select(Fault).OfType<string>().DistinctBy(fault => fault.Split(", at")[0]);

    private static double[] Run(IObjective[] parts, Func<IObjective, double> evaluate, out Type thrown)
    {
        try
        {
            thrown = null;
            return [.. parts.Select(evaluate)];
        }
        catch (Exception exception)
        {
            thrown = exception.GetType();
            return [];
        }
    }

    private string Fault(ModelCase given)
    {
        double[] x = isSingle ? [.. given.X.Select(v => (double)(float)v)] : given.X;
        IObjective[] parts =
        [
            .. Enumerable
                .Range(0, given.Parts)
                .Select(at => (IObjective)Activator.CreateInstance(row, (int[])[at, .. given.Sizes])),
        ];
        double[] library = Run(parts, part => part.Value(x), out Type expected);
        double[] model = Run(parts, part => part.ValueAndGradient(x, new double[x.Length]), out Type thrown);
        string fault =
            expected != thrown
                ? $"the library throws {expected?.Name ?? "nothing"}, and the model {thrown?.Name ?? "nothing"}"
            : expected is not null ? null
            : CompareValues(parts, x, library, model) ?? (given.IsOrdinary ? CompareSlopes(parts, x) : null);
        return fault is null
            ? null
            : $"{fault}, at sizes {string.Concat(given.Sizes)} and ({string.Join(", ", x.Take(14).Select(v => $"{v:G3}"))})";
    }

    private string CompareValues(IObjective[] parts, double[] x, double[] library, double[] model)
    {
        // Floats round each part by a fraction of the largest.
        double largest = isSingle ? library.Where(double.IsFinite).Append(1e-18).Max(Math.Abs) : 0;

        // Given an infinity, a fused or regrouped product may never form the difference of two that makes a NaN.
        bool KeepsInfinity(int k) =>
            x.Any(double.IsInfinity) && double.IsNaN(library[k]) && double.IsInfinity(model[k]);
        bool Agrees(int k) =>
            library[k].Equals(model[k])
            || KeepsInfinity(k)
            || Math.Abs(library[k] - model[k]) <= (Tolerance * Math.Max(largest, Math.Abs(model[k]))) + leastError
                && double.IsFinite(library[k] - model[k])
            || Math.Abs(library[k] - model[k]) < Sensitivity(parts[k], x, library[k]);
        int wrong = Enumerable.Range(0, parts.Length).FirstOrDefault(k => !Agrees(k), -1);
        return wrong < 0 ? null : $"part {wrong} is {library[wrong]} in the library, and {model[wrong]} in the model";
    }

    /// <summary>How far the library's own result moves when its arguments move by the tolerance.</summary>
    private double Sensitivity(IObjective part, double[] x, double value) =>
        Enumerable
            .Range(0, x.Length)
            .SelectMany(i =>
                Run([part], _ => part.Value([.. x.Select((v, k) => k == i ? v * (1 + Tolerance) : v)]), out _)
            )
            .Select(moved => Math.Abs(moved - value))
            .Where(double.IsFinite)
            .Sum();

    private string CompareSlopes(IObjective[] parts, double[] x)
    {
        double[] d = new Random(1).Uniform(x.Length);
        double step = isSingle ? 1e-3 : 1e-6;
        foreach ((int k, IObjective part) in parts.Index())
        {
            double[] near = Run(
                [part],
                _ => (part.Value(x.Plus(step, d)) - part.Value(x.Plus(-step, d))) / (2 * step),
                out _
            );
            double slope = part.GradientAt(x).Dot(d);
            double scale = 1 + Math.Abs(part.Value(x));
            if (
                near is [var expected]
                && double.IsFinite(expected)
                && !(Math.Abs(slope - expected) <= (isSingle ? 1e-2 : 1e-5) * (scale + Math.Abs(expected)))
            )
            {
                return $"the slope of part {k} is {expected} in the library, and {slope} in the model";
            }
        }

        return null;
    }
}
