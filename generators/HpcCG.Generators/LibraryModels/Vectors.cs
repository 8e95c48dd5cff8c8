using System;
using System.Numerics;

namespace HpcCG.Models;

internal static class Vector2Model
{
    public static Vector2 New(float value) => new(value, value);

    public static Vector2 Addition(Vector2 a, Vector2 b) => new(a.X + b.X, a.Y + b.Y);

    public static Vector2 Add(Vector2 a, Vector2 b) => a + b;

    public static Vector2 Subtraction(Vector2 a, Vector2 b) => new(a.X - b.X, a.Y - b.Y);

    public static Vector2 Subtract(Vector2 a, Vector2 b) => a - b;

    public static Vector2 Multiply(Vector2 a, Vector2 b) => new(a.X * b.X, a.Y * b.Y);

    public static Vector2 Multiply(Vector2 a, float b) => new(a.X * b, a.Y * b);

    public static Vector2 Multiply(float a, Vector2 b) => b * a;

    public static Vector2 Division(Vector2 a, Vector2 b) => new(a.X / b.X, a.Y / b.Y);

    public static Vector2 Division(Vector2 a, float b) => new(a.X / b, a.Y / b);

    public static Vector2 Divide(Vector2 a, Vector2 b) => a / b;

    public static Vector2 Divide(Vector2 a, float b) => a / b;

    public static Vector2 UnaryNegation(Vector2 a) => new(-a.X, -a.Y);

    public static Vector2 Negate(Vector2 a) => -a;

    public static Vector2 Abs(Vector2 a) => new(MathF.Abs(a.X), MathF.Abs(a.Y));

    public static Vector2 Min(Vector2 a, Vector2 b) => new(MathF.Min(a.X, b.X), MathF.Min(a.Y, b.Y));

    public static Vector2 Max(Vector2 a, Vector2 b) => new(MathF.Max(a.X, b.X), MathF.Max(a.Y, b.Y));

    public static Vector2 Lerp(Vector2 a, Vector2 b, float amount) => a * (1 - amount) + b * amount;

    public static Vector2 Normalize(Vector2 a) => a / a.Length();

    public static float Dot(Vector2 a, Vector2 b) => a.X * b.X + a.Y * b.Y;

    public static float LengthSquared(Vector2 a) => Vector2.Dot(a, a);

    public static float Length(Vector2 a) => MathF.Sqrt(Vector2.Dot(a, a));

    public static float DistanceSquared(Vector2 a, Vector2 b) => (a - b).LengthSquared();

    public static float Distance(Vector2 a, Vector2 b) => (a - b).Length();

    public static Vector2 Zero() => new(0, 0);

    public static Vector2 One() => new(1, 1);

    public static Vector2 UnitX() => new(1, 0);

    public static Vector2 UnitY() => new(0, 1);

    public static Vector2 Reflect(Vector2 v, Vector2 normal) => v - 2 * Vector2.Dot(v, normal) * normal;

    public static Vector2 Transform(Vector2 v, Matrix4x4 m) =>
        new(v.X * m.M11 + v.Y * m.M21 + m.M41, v.X * m.M12 + v.Y * m.M22 + m.M42);
}

internal static class Vector3Model
{
    public static Vector3 New(float value) => new(value, value, value);

    public static Vector3 Addition(Vector3 a, Vector3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3 Add(Vector3 a, Vector3 b) => a + b;

    public static Vector3 Subtraction(Vector3 a, Vector3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3 Subtract(Vector3 a, Vector3 b) => a - b;

    public static Vector3 Multiply(Vector3 a, Vector3 b) => new(a.X * b.X, a.Y * b.Y, a.Z * b.Z);

    public static Vector3 Multiply(Vector3 a, float b) => new(a.X * b, a.Y * b, a.Z * b);

    public static Vector3 Multiply(float a, Vector3 b) => b * a;

    public static Vector3 Division(Vector3 a, Vector3 b) => new(a.X / b.X, a.Y / b.Y, a.Z / b.Z);

    public static Vector3 Division(Vector3 a, float b) => new(a.X / b, a.Y / b, a.Z / b);

    public static Vector3 Divide(Vector3 a, Vector3 b) => a / b;

    public static Vector3 Divide(Vector3 a, float b) => a / b;

    public static Vector3 UnaryNegation(Vector3 a) => new(-a.X, -a.Y, -a.Z);

    public static Vector3 Negate(Vector3 a) => -a;

    public static Vector3 Abs(Vector3 a) => new(MathF.Abs(a.X), MathF.Abs(a.Y), MathF.Abs(a.Z));

    public static Vector3 Min(Vector3 a, Vector3 b) =>
        new(MathF.Min(a.X, b.X), MathF.Min(a.Y, b.Y), MathF.Min(a.Z, b.Z));

    public static Vector3 Max(Vector3 a, Vector3 b) =>
        new(MathF.Max(a.X, b.X), MathF.Max(a.Y, b.Y), MathF.Max(a.Z, b.Z));

    public static Vector3 Lerp(Vector3 a, Vector3 b, float amount) => a * (1 - amount) + b * amount;

    public static Vector3 Normalize(Vector3 a) => a / a.Length();

    public static float Dot(Vector3 a, Vector3 b) => a.X * b.X + a.Y * b.Y + a.Z * b.Z;

    public static float LengthSquared(Vector3 a) => Vector3.Dot(a, a);

    public static float Length(Vector3 a) => MathF.Sqrt(Vector3.Dot(a, a));

    public static float DistanceSquared(Vector3 a, Vector3 b) => (a - b).LengthSquared();

    public static float Distance(Vector3 a, Vector3 b) => (a - b).Length();

    public static Vector3 Zero() => new(0, 0, 0);

    public static Vector3 One() => new(1, 1, 1);

    public static Vector3 UnitX() => new(1, 0, 0);

    public static Vector3 UnitY() => new(0, 1, 0);

    public static Vector3 UnitZ() => new(0, 0, 1);

    public static Vector3 New(Vector2 v, float z) => new(v.X, v.Y, z);

    public static Vector3 Cross(Vector3 a, Vector3 b) =>
        new(a.Y * b.Z - a.Z * b.Y, a.Z * b.X - a.X * b.Z, a.X * b.Y - a.Y * b.X);

    public static Vector3 Reflect(Vector3 v, Vector3 normal) => v - 2 * Vector3.Dot(v, normal) * normal;

    public static Vector3 Transform(Vector3 v, Matrix4x4 m) =>
        new(
            v.X * m.M11 + v.Y * m.M21 + v.Z * m.M31 + m.M41,
            v.X * m.M12 + v.Y * m.M22 + v.Z * m.M32 + m.M42,
            v.X * m.M13 + v.Y * m.M23 + v.Z * m.M33 + m.M43
        );

    public static Vector3 TransformNormal(Vector3 v, Matrix4x4 m) =>
        new(
            v.X * m.M11 + v.Y * m.M21 + v.Z * m.M31,
            v.X * m.M12 + v.Y * m.M22 + v.Z * m.M32,
            v.X * m.M13 + v.Y * m.M23 + v.Z * m.M33
        );

    public static Vector3 Transform(Vector3 v, Quaternion q)
    {
        Quaternion turned = q * new Quaternion(v, 0) * Quaternion.Conjugate(q);
        return new(turned.X, turned.Y, turned.Z);
    }
}

internal static class Vector4Model
{
    public static Vector4 New(float value) => new(value, value, value, value);

    public static Vector4 Addition(Vector4 a, Vector4 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z, a.W + b.W);

    public static Vector4 Add(Vector4 a, Vector4 b) => a + b;

    public static Vector4 Subtraction(Vector4 a, Vector4 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z, a.W - b.W);

    public static Vector4 Subtract(Vector4 a, Vector4 b) => a - b;

    public static Vector4 Multiply(Vector4 a, Vector4 b) => new(a.X * b.X, a.Y * b.Y, a.Z * b.Z, a.W * b.W);

    public static Vector4 Multiply(Vector4 a, float b) => new(a.X * b, a.Y * b, a.Z * b, a.W * b);

    public static Vector4 Multiply(float a, Vector4 b) => b * a;

    public static Vector4 Division(Vector4 a, Vector4 b) => new(a.X / b.X, a.Y / b.Y, a.Z / b.Z, a.W / b.W);

    public static Vector4 Division(Vector4 a, float b) => new(a.X / b, a.Y / b, a.Z / b, a.W / b);

    public static Vector4 Divide(Vector4 a, Vector4 b) => a / b;

    public static Vector4 Divide(Vector4 a, float b) => a / b;

    public static Vector4 UnaryNegation(Vector4 a) => new(-a.X, -a.Y, -a.Z, -a.W);

    public static Vector4 Negate(Vector4 a) => -a;

    public static Vector4 Abs(Vector4 a) => new(MathF.Abs(a.X), MathF.Abs(a.Y), MathF.Abs(a.Z), MathF.Abs(a.W));

    public static Vector4 Min(Vector4 a, Vector4 b) =>
        new(MathF.Min(a.X, b.X), MathF.Min(a.Y, b.Y), MathF.Min(a.Z, b.Z), MathF.Min(a.W, b.W));

    public static Vector4 Max(Vector4 a, Vector4 b) =>
        new(MathF.Max(a.X, b.X), MathF.Max(a.Y, b.Y), MathF.Max(a.Z, b.Z), MathF.Max(a.W, b.W));

    public static Vector4 Lerp(Vector4 a, Vector4 b, float amount) => a * (1 - amount) + b * amount;

    public static Vector4 Normalize(Vector4 a) => a / a.Length();

    public static float Dot(Vector4 a, Vector4 b) => a.X * b.X + a.Y * b.Y + a.Z * b.Z + a.W * b.W;

    public static float LengthSquared(Vector4 a) => Vector4.Dot(a, a);

    public static float Length(Vector4 a) => MathF.Sqrt(Vector4.Dot(a, a));

    public static float DistanceSquared(Vector4 a, Vector4 b) => (a - b).LengthSquared();

    public static float Distance(Vector4 a, Vector4 b) => (a - b).Length();

    public static Vector4 Zero() => new(0, 0, 0, 0);

    public static Vector4 One() => new(1, 1, 1, 1);

    public static Vector4 UnitX() => new(1, 0, 0, 0);

    public static Vector4 UnitY() => new(0, 1, 0, 0);

    public static Vector4 UnitZ() => new(0, 0, 1, 0);

    public static Vector4 UnitW() => new(0, 0, 0, 1);

    public static Vector4 New(Vector3 v, float w) => new(v.X, v.Y, v.Z, w);

    public static Vector4 Transform(Vector4 v, Matrix4x4 m) =>
        new(
            v.X * m.M11 + v.Y * m.M21 + v.Z * m.M31 + v.W * m.M41,
            v.X * m.M12 + v.Y * m.M22 + v.Z * m.M32 + v.W * m.M42,
            v.X * m.M13 + v.Y * m.M23 + v.Z * m.M33 + v.W * m.M43,
            v.X * m.M14 + v.Y * m.M24 + v.Z * m.M34 + v.W * m.M44
        );
}
