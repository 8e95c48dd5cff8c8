using System;
using System.Numerics;

namespace HpcCG.Models;

internal static class QuaternionModel
{
    public static Quaternion New(Vector3 v, float w) => new(v.X, v.Y, v.Z, w);

    public static Quaternion Identity() => new(0, 0, 0, 1);

    public static Quaternion Addition(Quaternion a, Quaternion b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z, a.W + b.W);

    public static Quaternion Subtraction(Quaternion a, Quaternion b) => a + -b;

    public static Quaternion UnaryNegation(Quaternion a) => a * -1;

    public static Quaternion Multiply(Quaternion a, float b) => new(a.X * b, a.Y * b, a.Z * b, a.W * b);

    public static Quaternion Multiply(Quaternion a, Quaternion b) =>
        new(
            a.W * b.X + a.X * b.W + a.Y * b.Z - a.Z * b.Y,
            a.W * b.Y - a.X * b.Z + a.Y * b.W + a.Z * b.X,
            a.W * b.Z + a.X * b.Y - a.Y * b.X + a.Z * b.W,
            a.W * b.W - a.X * b.X - a.Y * b.Y - a.Z * b.Z
        );

    public static Quaternion Division(Quaternion a, Quaternion b) => a * Quaternion.Inverse(b);

    public static Quaternion Concatenate(Quaternion first, Quaternion then) => then * first;

    public static Quaternion Conjugate(Quaternion a) => new(-a.X, -a.Y, -a.Z, a.W);

    /// <summary>The library gives zero for one whose square is lost in a float's rounding of 1.</summary>
    public static Quaternion Inverse(Quaternion a) =>
        Intrinsics.Held(a.LengthSquared()) <= 1.192092896e-7
            ? new(0, 0, 0, 0)
            : Quaternion.Conjugate(a) * (1 / a.LengthSquared());

    public static Quaternion Normalize(Quaternion a) => a * (1 / a.Length());

    public static float Dot(Quaternion a, Quaternion b) => a.X * b.X + a.Y * b.Y + a.Z * b.Z + a.W * b.W;

    public static float LengthSquared(Quaternion a) => Quaternion.Dot(a, a);

    public static float Length(Quaternion a) => MathF.Sqrt(Quaternion.Dot(a, a));

    public static Quaternion CreateFromAxisAngle(Vector3 axis, float angle) =>
        new(axis * MathF.Sin(angle / 2), MathF.Cos(angle / 2));

    public static Quaternion CreateFromYawPitchRoll(float yaw, float pitch, float roll) =>
        Quaternion.CreateFromAxisAngle(Vector3.UnitY, yaw)
        * Quaternion.CreateFromAxisAngle(Vector3.UnitX, pitch)
        * Quaternion.CreateFromAxisAngle(Vector3.UnitZ, roll);
}

internal static class Matrix4x4Model
{
    public static Matrix4x4 Identity() => Matrix4x4.CreateScale(1);

    public static Vector3 Translation(Matrix4x4 m) => new(m.M41, m.M42, m.M43);

    public static Matrix4x4 Addition(Matrix4x4 a, Matrix4x4 b) =>
        new(
            a.M11 + b.M11,
            a.M12 + b.M12,
            a.M13 + b.M13,
            a.M14 + b.M14,
            a.M21 + b.M21,
            a.M22 + b.M22,
            a.M23 + b.M23,
            a.M24 + b.M24,
            a.M31 + b.M31,
            a.M32 + b.M32,
            a.M33 + b.M33,
            a.M34 + b.M34,
            a.M41 + b.M41,
            a.M42 + b.M42,
            a.M43 + b.M43,
            a.M44 + b.M44
        );

    public static Matrix4x4 Subtraction(Matrix4x4 a, Matrix4x4 b) => a + b * -1;

    public static Matrix4x4 Multiply(Matrix4x4 a, float b) =>
        new(
            a.M11 * b,
            a.M12 * b,
            a.M13 * b,
            a.M14 * b,
            a.M21 * b,
            a.M22 * b,
            a.M23 * b,
            a.M24 * b,
            a.M31 * b,
            a.M32 * b,
            a.M33 * b,
            a.M34 * b,
            a.M41 * b,
            a.M42 * b,
            a.M43 * b,
            a.M44 * b
        );

    public static Matrix4x4 Multiply(Matrix4x4 a, Matrix4x4 b) =>
        FromRows(
            Vector4.Transform(new Vector4(a.M11, a.M12, a.M13, a.M14), b),
            Vector4.Transform(new Vector4(a.M21, a.M22, a.M23, a.M24), b),
            Vector4.Transform(new Vector4(a.M31, a.M32, a.M33, a.M34), b),
            Vector4.Transform(new Vector4(a.M41, a.M42, a.M43, a.M44), b)
        );

    public static Matrix4x4 Transpose(Matrix4x4 a) =>
        new(
            a.M11,
            a.M21,
            a.M31,
            a.M41,
            a.M12,
            a.M22,
            a.M32,
            a.M42,
            a.M13,
            a.M23,
            a.M33,
            a.M43,
            a.M14,
            a.M24,
            a.M34,
            a.M44
        );

    public static Matrix4x4 CreateTranslation(Vector3 v) =>
        FromRows(Vector4.UnitX, Vector4.UnitY, Vector4.UnitZ, new(v, 1));

    public static Matrix4x4 CreateTranslation(float x, float y, float z) =>
        Matrix4x4.CreateTranslation(new Vector3(x, y, z));

    public static Matrix4x4 CreateScale(float x, float y, float z) =>
        FromAxes(new(x, 0, 0), new(0, y, 0), new(0, 0, z));

    public static Matrix4x4 CreateScale(Vector3 v) => Matrix4x4.CreateScale(v.X, v.Y, v.Z);

    public static Matrix4x4 CreateScale(float scale) => Matrix4x4.CreateScale(scale, scale, scale);

    public static Matrix4x4 CreateRotationX(float a) =>
        FromAxes(Vector3.UnitX, new(0, MathF.Cos(a), MathF.Sin(a)), new(0, -MathF.Sin(a), MathF.Cos(a)));

    public static Matrix4x4 CreateRotationY(float a) =>
        FromAxes(new(MathF.Cos(a), 0, -MathF.Sin(a)), Vector3.UnitY, new(MathF.Sin(a), 0, MathF.Cos(a)));

    public static Matrix4x4 CreateRotationZ(float a) =>
        FromAxes(new(MathF.Cos(a), MathF.Sin(a), 0), new(-MathF.Sin(a), MathF.Cos(a), 0), Vector3.UnitZ);

    public static Matrix4x4 CreateFromYawPitchRoll(float yaw, float pitch, float roll) =>
        Matrix4x4.CreateFromQuaternion(Quaternion.CreateFromYawPitchRoll(yaw, pitch, roll));

    public static Matrix4x4 CreateFromAxisAngle(Vector3 axis, float angle) =>
        Matrix4x4.CreateFromQuaternion(Quaternion.CreateFromAxisAngle(axis, angle));

    public static Matrix4x4 CreateFromQuaternion(Quaternion q) =>
        FromAxes(
            Vector3.UnitX + 2 * new Vector3(-q.Y * q.Y - q.Z * q.Z, q.X * q.Y + q.Z * q.W, q.X * q.Z - q.Y * q.W),
            Vector3.UnitY + 2 * new Vector3(q.X * q.Y - q.Z * q.W, -q.Z * q.Z - q.X * q.X, q.Y * q.Z + q.X * q.W),
            Vector3.UnitZ + 2 * new Vector3(q.X * q.Z + q.Y * q.W, q.Y * q.Z - q.X * q.W, -q.Y * q.Y - q.X * q.X)
        );

    private static Matrix4x4 FromAxes(Vector3 x, Vector3 y, Vector3 z) =>
        FromRows(new(x, 0), new(y, 0), new(z, 0), Vector4.UnitW);

    private static Matrix4x4 FromRows(Vector4 a, Vector4 b, Vector4 c, Vector4 d) =>
        new(a.X, a.Y, a.Z, a.W, b.X, b.Y, b.Z, b.W, c.X, c.Y, c.Z, c.W, d.X, d.Y, d.Z, d.W);
}
