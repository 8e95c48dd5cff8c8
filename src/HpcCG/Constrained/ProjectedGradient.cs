namespace HpcCG.Constrained;

/// <summary>Adds up the norm of a gradient in which no slope counts for more than the room that its bound leaves downhill.</summary>
internal struct ProjectedGradient
{
    private double largest;
    private double squares;

    [MethodImpl(AggressiveInlining)]
    public void Add(double slope, double room)
    {
        double projected = Math.Min(room, Math.Abs(slope));
        (largest, squares) = (Math.Max(largest, projected), squares + (projected * projected));
    }

    public readonly double Norm(NormKind kind) => kind == NormKind.Euclidean ? Math.Sqrt(squares) : largest;
}
