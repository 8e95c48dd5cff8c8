using static System.Math;

namespace HpcCG.Workloads.Vision;

/// <summary>Where a camera saw a point. x holds the focal length and two radial terms, a rotation vector and a shift for each camera, and the points.</summary>
internal sealed record Marker(int Camera, int Point, double U, double V)
{
    public double SquaredError(ReadOnlySpan<double> x, int cameras)
    {
        int c = 3 + 6 * Camera;
        V3 p = V3.At(x, 3 + 6 * cameras + 3 * Point).RotatedBy(V3.At(x, c)) + V3.At(x, c + 3);
        double u = p.X / p.Z,
            v = p.Y / p.Z,
            s = u * u + v * v,
            scale = x[0] * (1 + s * (x[1] + s * x[2]));
        return Pow(scale * u - U, 2) + Pow(scale * v - V, 2);
    }
}

/// <summary>A move between two poses, each a position in the plane and a heading. Root is the upper-triangular root of its information matrix.</summary>
internal sealed record FlatEdge(int From, int To, double X, double Y, double Turn, double[] Root)
{
    public double SquaredError(ReadOnlySpan<double> x)
    {
        int a = 3 * From,
            b = 3 * To;
        double dx = x[b] - x[a],
            dy = x[b + 1] - x[a + 1],
            cos = Cos(x[a + 2]),
            sin = Sin(x[a + 2]),
            turn = x[b + 2] - x[a + 2] - Turn;
        return Whitened.SquaredNorm(
            Root,
            [cos * dx + sin * dy - X, cos * dy - sin * dx - Y, turn - Tau * Floor(turn / Tau + 0.5)]
        );
    }
}

/// <summary>The same in space, where a pose is a position and a quaternion.</summary>
internal sealed record SolidEdge(int From, int To, V3 Shift, Rotation Turn, double[] Root)
{
    public double SquaredError(ReadOnlySpan<double> x)
    {
        int a = 7 * From,
            b = 7 * To;
        Rotation back = Rotation.At(x, a + 3).Inverse;
        V3 shift = back.Apply(V3.At(x, b) - V3.At(x, a)) - Shift;
        V3 turn = 2 * (Turn * (back * Rotation.At(x, b + 3)).Inverse).V;
        return Whitened.SquaredNorm(Root, [shift.X, shift.Y, shift.Z, turn.X, turn.Y, turn.Z]);
    }
}

internal static class Whitened
{
    public static double SquaredNorm(double[] root, ReadOnlySpan<double> error)
    {
        double sum = 0;
        for (int i = 0; i < error.Length; i++)
        {
            double r = 0;
            for (int j = i; j < error.Length; j++)
                r += root[error.Length * i + j] * error[j];
            sum += r * r;
        }
        return sum;
    }
}
