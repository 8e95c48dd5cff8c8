using System.Numerics;

namespace HpcCG.LinearAlgebra;

/// <summary>Loops for vectors that are often only a few elements long, and so are best inlined.</summary>
internal static unsafe class Elements
{
    private static int Lanes => Vector<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static void Copy(double* source, double* target, int length) =>
        new Span<double>(source, length).CopyTo(new Span<double>(target, length));

    [MethodImpl(AggressiveInlining)]
    public static void Clear(double* target, int length) => new Span<double>(target, length).Clear();

    /// <summary>The larger, or the first if the second is NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Larger(double a, double b) => double.MaxNative(b, a);

    [MethodImpl(AggressiveInlining)]
    public static double Largest(double* source, int length)
    {
        double largest = 0;
        for (int i = 0; i < length; i++)
        {
            largest = Larger(largest, Math.Abs(source[i]));
        }

        return largest;
    }

    [MethodImpl(AggressiveInlining)]
    public static void AddScaled(double* target, double factor, double* source, int length)
    {
        int i = 0;
        for (Vector<double> factors = new(factor); i + Lanes <= length; i += Lanes)
        {
            Vector.MultiplyAddEstimate(Vector.Load(source + i), factors, Vector.Load(target + i)).Store(target + i);
        }

        for (; i < length; i++)
        {
            target[i] = double.MultiplyAddEstimate(source[i], factor, target[i]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static double Dot(double* a, double* b, int length)
    {
        int i = 0;
        double sum = 0;
        if (length >= 2 * Lanes)
        {
            Vector<double> sums = default;
            for (; i + Lanes <= length; i += Lanes)
            {
                sums = Vector.MultiplyAddEstimate(Vector.Load(a + i), Vector.Load(b + i), sums);
            }

            sum = Vector.Sum(sums);
        }

        for (; i < length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
