using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>Remembers at which point of which solve something was computed.</summary>
internal sealed unsafe class PointStamp(Pass pass)
{
    private readonly PinnedBuffer point = new();
    private int solve;

    public long Bytes => point.Bytes;

    public bool IsCurrent => solve == pass.SolveNumber && pass.X.SequenceEqual(Point);

    private Span<double> Point => new(point.Reserve(pass.Length), pass.Length);

    public void Renew()
    {
        solve = pass.SolveNumber;
        pass.X.CopyTo(Point);
    }
}
