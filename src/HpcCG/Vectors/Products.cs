namespace HpcCG.Vectors;

/// <summary>The totals of a loop over the variables. Each loop fills those that it takes.</summary>
internal struct Products
{
    public double GG;
    public double GY;
    public double YY;
    public double GD;
    public double DD;

    /// <summary>The largest magnitude of an element. A NaN may be missed here, but never in the sums.</summary>
    public double Largest;

    [MethodImpl(AggressiveInlining)]
    public void Add(in Products other)
    {
        GG += other.GG;
        GY += other.GY;
        YY += other.YY;
        GD += other.GD;
        DD += other.DD;
        Largest = double.MaxNative(Largest, other.Largest);
    }
}
