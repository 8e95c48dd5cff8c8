using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>
/// L D L' of a narrow band, in place: the diagonal becomes 1/D, and the other bands L. Each row waits for the one
/// before, so this is scalar, and a tridiagonal matrix has loops of its own that keep the chain in registers.
/// </summary>
internal static unsafe class BandSolve
{
    /// <summary>Solves for the variables in a range that nothing outside it is coupled to.</summary>
    public static PreconditionedProducts Solve(
        in Bands bands,
        in PreconditionedGradient vectors,
        int from,
        int to,
        bool isFactorized
    )
    {
        if (bands.Count == 2)
        {
            ForwardTridiagonal(bands, vectors.G, vectors.Z, from, to, isFactorized);
        }
        else
        {
            Forward(bands, vectors.G, vectors.Z, from, to, isFactorized);
        }

        return Backward(bands, vectors, from, to);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void ForwardTridiagonal(Bands bands, double* g, double* z, int from, int to, bool isFactorized)
    {
        double* diagonal = bands[0],
            coupling = bands[1];
        double carried = 0;
        double taken = 0;
        for (nint i = from; i < to; i++)
        {
            double right = g[i] - carried;
            if (!isFactorized)
            {
                (double link, double below) = i + 1 < to ? (coupling[i], diagonal[i + 1]) : (0, 1);
                double pivot = Pivot(
                    bands,
                    diagonal[i] - taken,
                    right,
                    diagonal[i],
                    Bands.Least<OneLane>(new(link), new(below)).Sum()
                );
                taken = link * link / pivot;
                diagonal[i] = 1 / pivot;
                coupling[i] = link * diagonal[i];
            }

            carried = coupling[i] * right;
            z[i] = right * diagonal[i];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Forward(Bands bands, double* g, double* z, int from, int to, bool isFactorized)
    {
        new Span<double>(g + from, to - from).CopyTo(new Span<double>(z + from, to - from));
        for (nint i = from; i < to; i++)
        {
            int reach = (int)Math.Min(bands.Count - 1, to - 1 - i);
            if (!isFactorized)
            {
                Eliminate(bands, i, reach, z[i]);
            }

            for (int k = 1; k <= reach; k++)
            {
                z[i + k] -= bands[k][i] * z[i];
            }

            z[i] *= bands[0][i];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Eliminate(Bands bands, nint row, int reach, double right)
    {
        double least = 0;
        for (int k = 1; k <= reach; k++)
        {
            least = double.MaxNative(least, Bands.Least<OneLane>(new(bands[k][row]), new(bands[0][row + k])).Sum());
        }

        double inverse = bands[0][row] = 1 / Pivot(bands, bands[0][row], right, bands[0][row], least);
        for (int k = 1; k <= reach; k++)
        {
            double factor = bands[k][row] * inverse;
            for (int m = k; m <= reach; m++)
            {
                bands[m - k][row + k] -= factor * bands[m][row];
            }

            bands[k][row] = factor;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static double Pivot(Bands bands, double pivot, double right, double diagonal, double least) =>
        bands.Pivot<OneLane>(new(pivot), new(right), new(double.MaxNative(least, 1e-12 * Math.Abs(diagonal)))).Sum();

    [MethodImpl(AggressiveOptimization)]
    private static PreconditionedProducts Backward(Bands bands, PreconditionedGradient vectors, int from, int to)
    {
        PreconditionedMeter<OneLane> meter = new(vectors);
        PreconditionedProducts products = default;
        double next = 0;
        double* z = vectors.Z,
            coupling = bands[1];
        for (nint i = to - 1; i >= from; i--)
        {
            double value = z[i];
            for (int k = 2; k < bands.Count && i + k < to; k++)
            {
                value -= bands[k][i] * z[i + k];
            }

            next = double.MultiplyAddEstimate(-coupling[i], next, value);
            meter.Store(i, new(next));
        }

        meter.AddTo(ref products);
        return products;
    }
}
