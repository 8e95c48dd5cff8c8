using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>What holds of a solve's variables throughout: their number, their bounds, and how processes divide them.</summary>
internal sealed unsafe class Variables(Ranks ranks)
{
    /// <summary>The number of variables that this process holds.</summary>
    public int Length { get; set; }

    /// <summary>The number of variables in the problem.</summary>
    public long Dimension => ranks.DimensionFor(Length);

    public Ranks Ranks => ranks;

    public Box Box { get; set; }

    public bool IsBounded => Box.Exists;

    /// <summary>The largest magnitude in the start.</summary>
    public double StartSize { get; set; }

    /// <summary>An element of a fixed direction with no symmetry, the same however the variables are divided.</summary>
    [MethodImpl(AggressiveInlining)]
    public double JitterAt(int i, int round = 0) => Jitter.At(unchecked((int)ranks.First + i), round);

    /// <summary>The mean and the standard deviation of the binary exponents of a vector's elements, leaving out zeros.</summary>
    [MethodImpl(AggressiveOptimization)]
    public (double Mean, double Deviation) ExponentsOf(double* values)
    {
        (long count, long sum, long squares) = (0, 0, 0);
        for (int i = 0; i < Length; i++)
        {
            if (double.IsNormal(values[i]))
            {
                long exponent = ((BitConverter.DoubleToInt64Bits(values[i]) >> 52) & 0x7FF) - 1023;
                count++;
                sum += exponent;
                squares += exponent * exponent;
            }
        }

        Span<double> moments = [count, sum, squares];
        ranks.Sum(moments);
        double mean = moments[1] / moments[0];
        return (mean, Math.Sqrt((moments[2] / moments[0]) - (mean * mean)));
    }

    /// <summary>Whether its bounds are equal. There must be bounds.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool IsFixed(int variable) => Box.Lower[variable] == Box.Upper[variable];
}
