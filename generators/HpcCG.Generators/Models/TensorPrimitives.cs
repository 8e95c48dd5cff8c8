using System;
using static HpcCG.Models.Loops;

namespace HpcCG.Models;

internal static class TensorPrimitivesModel
{
    public static double Sum(double[] a) => Loops.Sum(a.Length, i => a[i]);

    public static double Average(double[] a) => Sum(a) / a.Length;

    public static double Dot(double[] a, double[] b) => Loops.Sum(Same(a.Length, b.Length), i => a[i] * b[i]);

    public static double SumOfSquares(double[] a) => Dot(a, a);

    public static double SumOfMagnitudes(double[] a) => Loops.Sum(a.Length, i => Math.Abs(a[i]));

    public static double Norm(double[] a) => Math.Sqrt(Dot(a, a));

    public static double Distance(double[] a, double[] b) =>
        Math.Sqrt(Loops.Sum(Same(a.Length, b.Length), i => Math.Pow(a[i] - b[i], 2)));

    public static double CosineSimilarity(double[] a, double[] b) => Dot(a, b) / (Norm(a) * Norm(b));

    public static double Max(double[] a) => Largest(a.Length, i => a[i]);

    public static double Min(double[] a) => -Largest(a.Length, i => -a[i]);

    public static void Negate(double[] a, double[] result) => Fill(result, a.Length, i => -a[i]);

    public static void Sigmoid(double[] a, double[] result) => Fill(result, a.Length, i => Special.Logistic(a[i]));

    public static void MultiplyAdd(double[] a, double b, double[] c, double[] result) =>
        Fill(result, Same(a.Length, c.Length), i => a[i] * b + c[i]);

    public static void MultiplyAdd(double[] a, double[] b, double[] c, double[] result) =>
        Fill(result, Same(Same(a.Length, b.Length), c.Length), i => a[i] * b[i] + c[i]);

    public static void SoftMax(double[] a, double[] result)
    {
        double total = Loops.Sum(a.Length, i => Math.Exp(a[i]));
        Fill(result, a.Length, i => Math.Exp(a[i]) / total);
    }

    public static void Add(double[] a, double[] b, double[] result) =>
        Fill(result, Same(a.Length, b.Length), i => a[i] + b[i]);

    public static void Add(double[] a, double b, double[] result) => Fill(result, a.Length, i => a[i] + b);

    public static void Subtract(double[] a, double[] b, double[] result) =>
        Fill(result, Same(a.Length, b.Length), i => a[i] - b[i]);

    public static void Subtract(double[] a, double b, double[] result) => Fill(result, a.Length, i => a[i] - b);

    public static void Multiply(double[] a, double[] b, double[] result) =>
        Fill(result, Same(a.Length, b.Length), i => a[i] * b[i]);

    public static void Multiply(double[] a, double b, double[] result) => Fill(result, a.Length, i => a[i] * b);

    public static void Divide(double[] a, double[] b, double[] result) =>
        Fill(result, Same(a.Length, b.Length), i => a[i] / b[i]);

    public static void Divide(double[] a, double b, double[] result) => Fill(result, a.Length, i => a[i] / b);

    public static void Abs(double[] a, double[] result) => Fill(result, a.Length, i => Math.Abs(a[i]));

    public static void Exp(double[] a, double[] result) => Fill(result, a.Length, i => Math.Exp(a[i]));

    public static void Log(double[] a, double[] result) => Fill(result, a.Length, i => Math.Log(a[i]));

    public static void Sqrt(double[] a, double[] result) => Fill(result, a.Length, i => Math.Sqrt(a[i]));

    public static void Tanh(double[] a, double[] result) => Fill(result, a.Length, i => Math.Tanh(a[i]));

    public static void Sin(double[] a, double[] result) => Fill(result, a.Length, i => Math.Sin(a[i]));

    public static void Cos(double[] a, double[] result) => Fill(result, a.Length, i => Math.Cos(a[i]));
}
