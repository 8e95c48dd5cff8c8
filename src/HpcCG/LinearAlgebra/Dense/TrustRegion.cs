namespace HpcCG.LinearAlgebra;

/// <summary>
/// Minimises a small quadratic model within a scaled distance, by Newton's method on the shift (Moré and Sorensen, 1983).
/// Its memory must hold <see cref="Elements"/> doubles.
/// </summary>
internal readonly unsafe struct TrustRegion(double* memory, int size)
{
    /// <summary>A step within this fraction of the radius will do.</summary>
    private const double Tolerance = 0.1;

    private const int MostFactors = 12;

    /// <summary>Keeps a singular model from giving an arbitrary step.</summary>
    private const double LeastShift = 1e-15;

    /// <summary>The size of a unit of each variable, or zero for one that must not move.</summary>
    public double* Units => memory;

    private double* Work => memory + size;

    private double* Factor => memory + (2 * size);

    public static int Elements(int size) => size * (size + 2);

    /// <summary>Writes the opposite of the step. The shift is that of the last call, and then of this one: zero for a Newton step.</summary>
    /// <returns>The step's length in units, or NaN if the model is not finite.</returns>
    [MethodImpl(AggressiveOptimization)]
    public double Solve(DenseMatrix model, double* gradient, double radius, ref double shift, double* result)
    {
        double hint = shift;
        double low = 0;
        double high = double.PositiveInfinity;
        double length = double.NaN;
        double trial = 0;
        for (int factors = 0; factors < MostFactors || (double.IsNaN(length) && factors < 8 * MostFactors); factors++)
        {
            if (!TryFactor(model, trial + LeastShift))
            {
                low = trial;
                trial =
                    high < double.PositiveInfinity ? (low + high) / 2 : Math.Max(10 * trial, Math.Max(hint / 3, 1e-12));
                continue;
            }

            shift = trial;
            length = Substitute(gradient, result, out double rate);
            if (
                length <= (1 + Tolerance) * radius
                && (trial == 0 || length >= (1 - Tolerance) * radius || low > 0.5 * trial)
            )
            {
                break;
            }

            (low, high) = length > radius ? (trial, high) : (low, trial);
            double next = trial + ((length - radius) / radius * length * length / rate);
            next = trial == 0 ? Math.Max(next, hint / 2) : next;
            trial = next > low && next < high ? next : Math.Max(0.1 * high, Math.Sqrt(low * high));
        }

        for (int i = 0; i < size; i++)
        {
            result[i] *= Units[i];
        }

        return length;
    }

    /// <summary>L D L' by rows, with the inverse of D on the diagonal.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool TryFactor(DenseMatrix model, double shift)
    {
        double* scaled = Work;
        for (int i = 0; i < size; i++)
        {
            double* row = Factor + (i * size);
            double pivot = Units[i] == 0 ? 1 : (model[i, i] * Units[i] * Units[i]) + shift;
            for (int j = 0; j < i; j++)
            {
                double* above = Factor + (j * size);
                double value = model.Lower.Column(j)[i] * Units[i] * Units[j];
                for (int k = 0; k < j; k++)
                {
                    value -= scaled[k] * above[k];
                }

                scaled[j] = value;
                row[j] = value * above[j];
                pivot -= value * row[j];
            }

            if (!(pivot > 0 && pivot < double.PositiveInfinity))
            {
                return false;
            }

            row[i] = 1 / pivot;
        }

        return true;
    }

    /// <summary>Solves for the scaled step p, and returns its length. The rate is p.inv(B).p.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double Substitute(double* gradient, double* step, out double rate)
    {
        for (int i = 0; i < size; i++)
        {
            step[i] = gradient[i] * Units[i];
        }

        Forward(step);
        double squares = 0;
        for (int i = size - 1; i >= 0; i--)
        {
            double value = step[i] * Factor[(i * size) + i];
            for (int k = i + 1; k < size; k++)
            {
                value -= Factor[(k * size) + i] * step[k];
            }

            step[i] = Work[i] = value;
            squares += value * value;
        }

        rate = Forward(Work);
        return Math.Sqrt(squares);
    }

    [MethodImpl(AggressiveInlining)]
    private double Forward(double* vector)
    {
        double weighted = 0;
        for (int i = 0; i < size; i++)
        {
            double* row = Factor + (i * size);
            double value = vector[i];
            for (int k = 0; k < i; k++)
            {
                value -= row[k] * vector[k];
            }

            vector[i] = value;
            weighted += value * value * row[i];
        }

        return weighted;
    }
}
