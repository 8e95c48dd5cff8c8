namespace HpcCG.Workloads.Applications;

/// <summary>The plain loops that the gradients by hand share.</summary>
internal static class Scalar
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int j = 0; j < a.Length; j++)
            sum += a[j] * b[j];
        return sum;
    }

    public static void Add(double scale, ReadOnlySpan<double> a, Span<double> to)
    {
        for (int j = 0; j < a.Length; j++)
            to[j] += scale * a[j];
    }

    public static double Ridge(double weight, ReadOnlySpan<double> w, Span<double> g)
    {
        Add(2 * weight, w, g);
        return weight * Dot(w, w);
    }
}
