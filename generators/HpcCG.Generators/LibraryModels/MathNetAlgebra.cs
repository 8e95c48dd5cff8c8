using System;
using static HpcCG.Models.Domain;
using static HpcCG.Models.Intrinsics;
using static HpcCG.Models.Loops;

namespace HpcCG.Models;

internal static class VectorModel
{
    public static double[] Addition(double[] a, double[] b) => Make(Same(a.Length, b.Length), i => a[i] + b[i]);

    public static double[] Addition(double[] a, double b) => Make(a.Length, i => a[i] + b);

    public static double[] Add(double[] a, double[] b) => Make(Same(a.Length, b.Length), i => a[i] + b[i]);

    public static double[] Add(double[] a, double b) => Make(a.Length, i => a[i] + b);

    public static double[] Addition(double a, double[] b) => Make(b.Length, i => a + b[i]);

    public static double[] Subtraction(double[] a, double[] b) => Make(Same(a.Length, b.Length), i => a[i] - b[i]);

    public static double[] Subtraction(double[] a, double b) => Make(a.Length, i => a[i] - b);

    public static double[] Subtract(double[] a, double[] b) => Make(Same(a.Length, b.Length), i => a[i] - b[i]);

    public static double[] Subtract(double[] a, double b) => Make(a.Length, i => a[i] - b);

    public static double[] Subtraction(double a, double[] b) => Make(b.Length, i => a - b[i]);

    public static double[] Multiply(double[] a, double b) => Make(a.Length, i => Scaled(a[i], b));

    public static double[] Multiply(double a, double[] b) => Multiply(b, a);

    public static double Multiply(double[] a, double[] b) => TensorPrimitivesModel.Dot(a, b);

    public static double[] Division(double[] a, double b) => Make(a.Length, i => a[i] / b);

    public static double[] Division(double a, double[] b) => Make(b.Length, i => a / b[i]);

    public static void MapInplace(double[] a, Func<double, double> f) => Fill(a, a.Length, i => f(a[i]));

    public static double[] Divide(double[] a, double b) => Division(a, b);

    public static double[] UnaryNegation(double[] a) => Negate(a);

    public static double[] Negate(double[] a) => Make(a.Length, i => -a[i]);

    public static double[] PointwiseMultiply(double[] a, double[] b) =>
        Make(Same(a.Length, b.Length), i => a[i] * b[i]);

    public static double[] PointwiseDivide(double[] a, double[] b) => Make(Same(a.Length, b.Length), i => a[i] / b[i]);

    public static double[] PointwisePower(double[] a, double b) => Make(a.Length, i => Math.Pow(a[i], b));

    public static double[] PointwiseMaximum(double[] a, double b) => Make(a.Length, i => Math.Max(a[i], b));

    public static double[] Map(double[] a, Func<double, double> f) => Make(a.Length, i => f(a[i]));

    public static double[] MapIndexed(double[] a, Func<int, double, double> f) => Make(a.Length, i => f(i, a[i]));

    public static double[] Map2(double[] a, Func<double, double, double> f, double[] b) =>
        Make(Same(a.Length, b.Length), i => f(a[i], b[i]));

    public static double[] SubVector(double[] a, int first, int count) => Make(count, i => a[first + i]);

    public static double[] Clone(double[] a) => Make(a.Length, i => a[i]);

    public static double[] ToArray(double[] a) => Clone(a);

    public static double[] Enumerate(double[] a) => a;

    public static double[,] OuterProduct(double[] a, double[] b) =>
        Make(a.Length, b.Length, (i, j) => Scaled(a[i], b[j]));

    public static double At(double[] a, int i) => a[i];

    public static double DotProduct(double[] a, double[] b) => TensorPrimitivesModel.Dot(a, b);

    public static double Sum(double[] a) => TensorPrimitivesModel.Sum(a);

    public static double SumMagnitudes(double[] a) => TensorPrimitivesModel.SumOfMagnitudes(a);

    public static double L1Norm(double[] a) => TensorPrimitivesModel.SumOfMagnitudes(a);

    /// <summary>The library's norm neither overflows nor underflows. A power of two as the scale changes no digit.</summary>
    public static double L2Norm(double[] a)
    {
        const double Large = 4.149515568880993e180;
        double size = Loops.Sum(a.Length, i => Math.Abs(Held(a[i])));
        Require(double.IsFinite(size));
        double scale =
            size > 1e140 ? 1 / Large
            : size > 0 && size < 1e-140 ? Large
            : 1;
        return Math.Sqrt(Loops.Sum(a.Length, i => Math.Pow(scale * a[i], 2))) / scale;
    }

    public static double Norm(double[] a, double p)
    {
        Require(!(Held(p) < 0));
        return Held(p) == 2 ? L2Norm(a)
            : Held(p) == double.PositiveInfinity ? Math.Max(Largest(a.Length, i => Math.Abs(a[i])), 0)
            : Math.Pow(Loops.Sum(a.Length, i => Math.Pow(Math.Abs(a[i]), p)), 1 / p);
    }

    /// <summary>The library passes over any NaN but the first element.</summary>
    public static double Maximum(double[] a)
    {
        double largest = double.NegativeInfinity;
        for (int i = 0; i < a.Length; i++)
            largest = double.MaxNumber(largest, a[i]);
        Require(a.Length > 0);
        return double.IsNaN(a[0]) ? double.NaN : largest;
    }

    public static double Minimum(double[] a) => -Maximum(Negate(a));

    public static double[] PointwiseAbs(double[] a) => Make(a.Length, i => Math.Abs(a[i]));

    public static double[] PointwiseExp(double[] a) => Make(a.Length, i => Math.Exp(a[i]));

    public static double[] PointwiseLog(double[] a) => Make(a.Length, i => Math.Log(a[i]));

    public static double[] PointwiseSqrt(double[] a) => Make(a.Length, i => Math.Sqrt(a[i]));

    public static double[] PointwiseTanh(double[] a) => Make(a.Length, i => Math.Tanh(a[i]));

    public static double[] PointwiseSin(double[] a) => Make(a.Length, i => Math.Sin(a[i]));

    public static double[] PointwiseCos(double[] a) => Make(a.Length, i => Math.Cos(a[i]));

    /// <summary>The library clears an array that it scales by zero, even where an element is not finite.</summary>
    internal static double Scaled(double element, double scale) =>
        Held(scale) == 0 && !double.IsFinite(Held(element)) ? 0 : element * scale;
}

internal static class MatrixModel
{
    public static double[,] Addition(double[,] a, double[,] b) => Pair(a, b, (p, q) => p + q);

    public static double[,] Add(double[,] a, double[,] b) => Pair(a, b, (p, q) => p + q);

    public static double[,] Subtraction(double[,] a, double[,] b) => Pair(a, b, (p, q) => p - q);

    public static double[,] Subtract(double[,] a, double[,] b) => Pair(a, b, (p, q) => p - q);

    public static double[,] Multiply(double[,] a, double b) => Each(a, p => VectorModel.Scaled(p, b));

    public static double[,] Multiply(double a, double[,] b) => Multiply(b, a);

    public static double[] Multiply(double[,] a, double[] b)
    {
        int inner = Same(a.GetLength(1), b.Length);
        return Make(a.GetLength(0), i => Sum(inner, j => a[i, j] * b[j]));
    }

    public static double[] Multiply(double[] a, double[,] b) => TransposeThisAndMultiply(b, a);

    public static double[,] Multiply(double[,] a, double[,] b)
    {
        int inner = Same(a.GetLength(1), b.GetLength(0));
        return Make(a.GetLength(0), b.GetLength(1), (i, j) => Sum(inner, k => a[i, k] * b[k, j]));
    }

    public static double[] TransposeThisAndMultiply(double[,] a, double[] b)
    {
        int inner = Same(a.GetLength(0), b.Length);
        return Make(a.GetLength(1), j => Sum(inner, i => a[i, j] * b[i]));
    }

    public static double[,] Transpose(double[,] a) => Make(a.GetLength(1), a.GetLength(0), (i, j) => a[j, i]);

    public static double[,] PointwiseMultiply(double[,] a, double[,] b) => Pair(a, b, (p, q) => p * q);

    public static double[,] Map(double[,] a, Func<double, double> f) =>
        MakeByColumns(a.GetLength(0), a.GetLength(1), (i, j) => f(a[i, j]));

    public static void MapInplace(double[,] a, Func<double, double> f) => Replace(a, (i, j, p) => f(p));

    public static void MapIndexedInplace(double[,] a, Func<int, int, double, double> f)
    {
        NotEmpty(a.GetLength(0));
        Replace(a, f);
    }

    public static double[] RowSums(double[,] a) => Make(a.GetLength(0), i => Sum(a.GetLength(1), j => a[i, j]));

    public static double[] ColumnSums(double[,] a) => Make(a.GetLength(1), j => Sum(a.GetLength(0), i => a[i, j]));

    public static double[] Row(double[,] a, int i)
    {
        Inside(i, a.GetLength(0));
        return Make(a.GetLength(1), j => a[i, j]);
    }

    public static double[] Column(double[,] a, int j)
    {
        Inside(j, a.GetLength(1));
        return Make(a.GetLength(0), i => a[i, j]);
    }

    public static double At(double[,] a, int i, int j) => a[i, j];

    public static double Trace(double[,] a) => Sum(Same(a.GetLength(0), a.GetLength(1)), i => a[i, i]);

    public static double FrobeniusNorm(double[,] a) =>
        Math.Sqrt(Sum(a.GetLength(0), i => Sum(a.GetLength(1), j => a[i, j] * a[i, j])));

    internal static double[,] Each(double[,] a, Func<double, double> f) =>
        Make(a.GetLength(0), a.GetLength(1), (i, j) => f(a[i, j]));

    private static void Replace(double[,] a, Func<int, int, double, double> f)
    {
        for (int j = 0; j < a.GetLength(1); j++)
            for (int i = 0; i < a.GetLength(0); i++)
                a[i, j] = f(i, j, a[i, j]);
    }

    private static double[,] Pair(double[,] a, double[,] b, Func<double, double, double> f) =>
        Make(Same(a.GetLength(0), b.GetLength(0)), Same(a.GetLength(1), b.GetLength(1)), (i, j) => f(a[i, j], b[i, j]));
}

internal static class VectorBuilderModel
{
    public static double[] Dense(int count) => new double[count];

    public static double[] Dense(double[] storage) => storage;

    public static double[] Dense(int count, double value) => Make(count, _ => value);

    public static double[] Dense(int count, Func<int, double> element) => Make(count, element);

    public static double[] DenseOfArray(double[] a) => VectorModel.Clone(a);

    public static double[] DenseOfVector(double[] a) => VectorModel.Clone(a);

    public static double[] DenseOfEnumerable(double[] a) => VectorModel.Clone(a);
}

internal static class DenseVectorModel
{
    public static double[] New(int count) => new double[count];

    public static double[] New(double[] storage) => storage;

    public static double[] OfArray(double[] a) => VectorModel.Clone(a);
}

internal static class DenseMatrixModel
{
    public static double[,] New(int rows, int columns) => new double[rows, columns];

    public static double[,] New(int rows, int columns, double[] storage) =>
        MatrixBuilderModel.Dense(rows, columns, storage);

    public static double[,] OfArray(double[,] a) => MatrixModel.Each(a, p => p);

    public static double[,] OfMatrix(double[,] a) => MatrixModel.Each(a, p => p);
}

internal static class MatrixBuilderModel
{
    public static double[,] Dense(int rows, int columns) => new double[rows, columns];

    public static double[,] Dense(int rows, int columns, Func<int, int, double> element) =>
        MakeByColumns(rows, columns, element);

    public static double[,] Dense(int rows, int columns, double[] storage)
    {
        Require(rows >= 0 && columns >= 0 && storage.Length == rows * columns);
        return ByColumns(storage, rows, columns);
    }

    public static double[,] DenseOfArray(double[,] a) => MatrixModel.Each(a, p => p);

    public static double[,] DenseIdentity(int size) => Make(size, size, (i, j) => i == j ? 1 : 0);
}
