using static System.Math;

namespace HpcCG.Workloads.Vision;

/// <summary>Robust losses of a squared error, which count an error above 1 for less than its square.</summary>
internal static class Losses
{
    public static double Huber(double squared) => squared <= 1 ? squared : 2 * Sqrt(squared) - 1;

    public static double Cauchy(double squared) => Log(1 + squared);
}

[Objective]
internal sealed partial class Bundle(Marker[] markers, int cameras)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (Marker marker in markers)
            sum += marker.SquaredError(x, cameras);
        return sum;
    }
}

[Objective]
internal sealed partial class HuberBundle(Marker[] markers, int cameras)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (Marker marker in markers)
            sum += Losses.Huber(marker.SquaredError(x, cameras));
        return sum;
    }
}

[Objective]
internal sealed partial class FlatGraph(FlatEdge[] edges)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (FlatEdge edge in edges)
            sum += edge.SquaredError(x);
        return sum;
    }
}

[Objective]
internal sealed partial class CauchyFlatGraph(FlatEdge[] edges)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (FlatEdge edge in edges)
            sum += Losses.Cauchy(edge.SquaredError(x));
        return sum;
    }
}

[Objective]
internal sealed partial class SolidGraph(SolidEdge[] edges)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (SolidEdge edge in edges)
            sum += edge.SquaredError(x);
        return sum;
    }
}

[Objective]
internal sealed partial class HuberSolidGraph(SolidEdge[] edges)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (SolidEdge edge in edges)
            sum += Losses.Huber(edge.SquaredError(x));
        return sum;
    }
}
