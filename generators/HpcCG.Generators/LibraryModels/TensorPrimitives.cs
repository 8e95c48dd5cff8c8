using System;
using static HpcCG.Models.Domain;
using static HpcCG.Models.Loops;

namespace HpcCG.Models;

internal static class TensorPrimitivesModel
{
    public static double Sum(double[] a) => Loops.Sum(a.Length, i => a[i]);

    public static double Average(double[] a) => Sum(a) / NotEmpty(a.Length);

    public static double Dot(double[] a, double[] b) => Loops.Sum(Same(a.Length, b.Length), i => a[i] * b[i]);

    public static double SumOfSquares(double[] a) => Dot(a, a);

    public static double SumOfMagnitudes(double[] a) => Loops.Sum(a.Length, i => Math.Abs(a[i]));

    public static double Norm(double[] a) => Math.Sqrt(Dot(a, a));

    public static double Distance(double[] a, double[] b) =>
        Math.Sqrt(Loops.Sum(NotEmpty(Same(a.Length, b.Length)), i => Math.Pow(a[i] - b[i], 2)));

    public static double CosineSimilarity(double[] a, double[] b) =>
        Loops.Sum(NotEmpty(Same(a.Length, b.Length)), i => a[i] * b[i]) / (Norm(a) * Norm(b));

    public static double Max(double[] a) => Largest(NotEmpty(a.Length), i => a[i]);

    public static double Min(double[] a) => -Largest(NotEmpty(a.Length), i => -a[i]);

    public static void Negate(double[] a, double[] result) => Fill(result, Beside(result, a), i => -a[i]);

    public static void Sigmoid(double[] a, double[] result) =>
        Fill(result, NotEmpty(Beside(result, a)), i => Special.Logistic(a[i]));

    public static void MultiplyAdd(double[] a, double b, double[] c, double[] result) =>
        Fill(result, Beside(result, a, c), i => a[i] * b + c[i]);

    public static void MultiplyAdd(double[] a, double[] b, double[] c, double[] result) =>
        Fill(result, Same(Beside(result, a, b), Beside(result, c)), i => a[i] * b[i] + c[i]);

    public static void SoftMax(double[] a, double[] result)
    {
        double total = Loops.Sum(NotEmpty(a.Length), i => Math.Exp(a[i]));
        Fill(result, Beside(result, a), i => Math.Exp(a[i]) / total);
    }

    public static void Add(double[] a, double[] b, double[] result) =>
        Fill(result, Beside(result, a, b), i => a[i] + b[i]);

    public static void Add(double[] a, double b, double[] result) => Fill(result, Beside(result, a), i => a[i] + b);

    public static void Subtract(double[] a, double[] b, double[] result) =>
        Fill(result, Beside(result, a, b), i => a[i] - b[i]);

    public static void Subtract(double[] a, double b, double[] result) =>
        Fill(result, Beside(result, a), i => a[i] - b);

    public static void Multiply(double[] a, double[] b, double[] result) =>
        Fill(result, Beside(result, a, b), i => a[i] * b[i]);

    public static void Multiply(double[] a, double b, double[] result) =>
        Fill(result, Beside(result, a), i => a[i] * b);

    public static void Divide(double[] a, double[] b, double[] result) =>
        Fill(result, Beside(result, a, b), i => a[i] / b[i]);

    public static void Divide(double[] a, double b, double[] result) => Fill(result, Beside(result, a), i => a[i] / b);

    public static void Abs(double[] a, double[] result) => Fill(result, Beside(result, a), i => Math.Abs(a[i]));

    public static void Exp(double[] a, double[] result) => Fill(result, Beside(result, a), i => Math.Exp(a[i]));

    public static void Log(double[] a, double[] result) => Fill(result, Beside(result, a), i => Math.Log(a[i]));

    public static void Sqrt(double[] a, double[] result) => Fill(result, Beside(result, a), i => Math.Sqrt(a[i]));

    public static void Tanh(double[] a, double[] result) => Fill(result, Beside(result, a), i => Math.Tanh(a[i]));

    public static void Sin(double[] a, double[] result) => Fill(result, Beside(result, a), i => Math.Sin(a[i]));

    public static void Cos(double[] a, double[] result) => Fill(result, Beside(result, a), i => Math.Cos(a[i]));

    /// <summary>The length of an input, which may be the result itself but not a shifted part of it.</summary>
    private static int Beside(double[] result, double[] a)
    {
        Require(!Intrinsics.IsShifted(a, result));
        return a.Length;
    }

    private static int Beside(double[] result, double[] a, double[] b) => Same(Beside(result, a), Beside(result, b));
}
