using static System.Math;

namespace HpcCG.Workloads.Vision;

internal readonly record struct V3(double X, double Y, double Z)
{
    public static V3 At(ReadOnlySpan<double> x, int i) => new(x[i], x[i + 1], x[i + 2]);

    public static V3 operator +(V3 a, V3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static V3 operator -(V3 a, V3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static V3 operator *(double s, V3 a) => new(s * a.X, s * a.Y, s * a.Z);

    public double Dot(V3 b) => X * b.X + Y * b.Y + Z * b.Z;

    public V3 Cross(V3 b) => new(Y * b.Z - Z * b.Y, Z * b.X - X * b.Z, X * b.Y - Y * b.X);

    /// <summary>Turns it about a rotation vector.</summary>
    public V3 RotatedBy(V3 w)
    {
        double squared = w.Dot(w);
        if (squared < 1e-16)
            return this + w.Cross(this);
        double angle = Sqrt(squared);
        V3 axis = 1 / angle * w;
        return Cos(angle) * this + Sin(angle) * axis.Cross(this) + (1 - Cos(angle)) * axis.Dot(this) * axis;
    }
}

/// <summary>A unit quaternion.</summary>
internal readonly record struct Rotation(V3 V, double W)
{
    public Rotation Inverse => new(-1 * V, W);

    public static Rotation At(ReadOnlySpan<double> x, int i)
    {
        V3 v = V3.At(x, i);
        double scale = 1 / Sqrt(v.Dot(v) + x[i + 3] * x[i + 3]);
        return new(scale * v, scale * x[i + 3]);
    }

    public static Rotation operator *(Rotation a, Rotation b) =>
        new(a.W * b.V + b.W * a.V + a.V.Cross(b.V), a.W * b.W - a.V.Dot(b.V));

    public V3 Apply(V3 p) => p + 2 * V.Cross(V.Cross(p) + W * p);
}
