namespace HpcCG.Vectors;

/// <summary>What a loop over the variables adds up. The totals of two ranges combine into those of both.</summary>
internal interface ITotals<TSelf>
    where TSelf : unmanaged, ITotals<TSelf>
{
    /// <summary>Its fields are doubles. This many at the end are maxima, and the rest are sums.</summary>
    static virtual int Maxima => 0;

    void Add(in TSelf other);
}

/// <summary>For a loop that only writes.</summary>
internal readonly struct NoTotals : ITotals<NoTotals>
{
    public void Add(in NoTotals other) { }
}

internal struct DotProduct : ITotals<DotProduct>
{
    public double Value;

    [MethodImpl(AggressiveInlining)]
    public void Add(in DotProduct other) => Value += other.Value;
}

/// <summary>The size of a vector's elements.</summary>
internal struct Magnitude : ITotals<Magnitude>
{
    /// <summary>The sum of zero times each element, which misses nothing.</summary>
    public double ZeroIfFinite;

    /// <summary>The largest magnitude. A NaN may be missed here.</summary>
    public double Largest;

    public static int Maxima => 1;

    public readonly bool IsFinite => ZeroIfFinite == 0;

    [MethodImpl(AggressiveInlining)]
    public void Add(in Magnitude other)
    {
        Largest = double.MaxNative(Largest, other.Largest);
        ZeroIfFinite += other.ZeroIfFinite;
    }
}

/// <summary>The products of a new gradient g with itself, its change y and the direction d.</summary>
internal struct GradientProducts : ITotals<GradientProducts>
{
    public double GG;
    public double GY;
    public double YY;
    public double GD;

    /// <summary>The largest magnitude of an element. A NaN may be missed here, but never in the sums.</summary>
    public double Largest;

    public static int Maxima => 1;

    [MethodImpl(AggressiveInlining)]
    public void Add(in GradientProducts other)
    {
        GG += other.GG;
        GY += other.GY;
        YY += other.YY;
        GD += other.GD;
        Largest = double.MaxNative(Largest, other.Largest);
    }
}

/// <summary>The slope along a new direction d, and its squared length.</summary>
internal struct DirectionProducts : ITotals<DirectionProducts>
{
    public double GD;
    public double DD;

    [MethodImpl(AggressiveInlining)]
    public void Add(in DirectionProducts other)
    {
        GD += other.GD;
        DD += other.DD;
    }
}

/// <summary>The products of a direction that bounds have shortened. P is the previous gradient.</summary>
internal struct ProjectedStepProducts : ITotals<ProjectedStepProducts>
{
    public double GD;
    public double PD;
    public double DD;

    [MethodImpl(AggressiveInlining)]
    public void Add(in ProjectedStepProducts other)
    {
        GD += other.GD;
        PD += other.PD;
        DD += other.DD;
    }
}

/// <summary>The products of a step s and the change y in the gradient over it.</summary>
internal struct SecantProducts : ITotals<SecantProducts>
{
    public double SY;
    public double YY;

    [MethodImpl(AggressiveInlining)]
    public void Add(in SecantProducts other)
    {
        SY += other.SY;
        YY += other.YY;
    }
}

/// <summary>The products of a preconditioned gradient z = M g.</summary>
internal struct PreconditionedProducts : ITotals<PreconditionedProducts>
{
    public double GZ;
    public double YZ;
    public double YMY;

    [MethodImpl(AggressiveInlining)]
    public void Add(in PreconditionedProducts other)
    {
        GZ += other.GZ;
        YZ += other.YZ;
        YMY += other.YMY;
    }
}
