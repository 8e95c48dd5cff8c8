namespace HpcCG;

/// <summary>
/// A vector in a formula. A solve never builds one: the generator reduces the formula to dot products.
/// Called directly, as in a test, it is a plain immutable array.
/// </summary>
public readonly struct Vec
{
    private readonly double[]? elements;

    /// <summary>Copies the elements.</summary>
    public Vec(params ReadOnlySpan<double> elements) => this.elements = elements.ToArray();

    /// <summary>The sum.</summary>
    public static Vec operator +(Vec a, Vec b) => new([.. Pairs(a, b).Select(pair => pair.A + pair.B)]);

    /// <summary>The difference.</summary>
    public static Vec operator -(Vec a, Vec b) => a + -b;

    /// <summary>The opposite vector.</summary>
    public static Vec operator -(Vec a) => -1 * a;

    /// <summary>A multiple.</summary>
    public static Vec operator *(double factor, Vec a) => new([.. a.ToArray().Select(element => factor * element)]);

    /// <summary>A multiple.</summary>
    public static Vec operator *(Vec a, double factor) => factor * a;

    /// <summary>A fraction.</summary>
    public static Vec operator /(Vec a, double divisor) => 1 / divisor * a;

    /// <summary>The dot product.</summary>
    public static double Dot(Vec a, Vec b) => Pairs(a, b).Sum(pair => pair.A * pair.B);

    /// <summary>The Euclidean norm.</summary>
    public static double Norm(Vec a) => Math.Sqrt(Dot(a, a));

    /// <summary>The square of the Euclidean norm.</summary>
    public static double NormSquared(Vec a) => Dot(a, a);

    /// <summary>A copy of the elements. Not available inside a formula.</summary>
    public double[] ToArray() => [.. elements ?? []];

    // The default vector is zero, of any length.
    private static IEnumerable<(double A, double B)> Pairs(Vec a, Vec b)
    {
        double[] left = a.ToArray();
        double[] right = b.ToArray();
        return left.Length == right.Length || left.Length == 0 || right.Length == 0
            ? Enumerable
                .Range(0, Math.Max(left.Length, right.Length))
                .Select(i => (left.ElementAtOrDefault(i), right.ElementAtOrDefault(i)))
            : throw new ArgumentException($"The vectors have {left.Length} and {right.Length} elements.", nameof(b));
    }
}
