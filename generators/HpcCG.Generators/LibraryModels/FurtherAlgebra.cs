using static HpcCG.Models.Domain;
using static HpcCG.Models.Loops;

namespace HpcCG.Models.Further;

internal static class MatrixModel
{
    public static double[,] Cholesky(double[,] a) => CholeskyModel.Of(a);

    public static double[,] LU(double[,] a) => LUModel.Of(a);

    public static double[,] QR(double[,] a) => QRModel.Of(a);

    public static double Determinant(double[,] a) => LUModel.Determinant(LUModel.Of(a));

    public static double[,] Inverse(double[,] a) => LUModel.Inverse(LUModel.Of(a));

    public static double[] Solve(double[,] a, double[] b) =>
        a.GetLength(0) == a.GetLength(1) ? LUModel.Solve(LUModel.Of(a), b) : QRModel.Solve(QRModel.Of(a), b);

    public static double[,] Solve(double[,] a, double[,] b) =>
        a.GetLength(0) == a.GetLength(1) ? LUModel.Solve(LUModel.Of(a), b) : QRModel.Solve(QRModel.Of(a), b);

    public static double[,] TransposeAndMultiply(double[,] a, double[,] b)
    {
        int inner = Same(a.GetLength(1), b.GetLength(1));
        return Make(a.GetLength(0), b.GetLength(0), (i, j) => Sum(inner, k => a[i, k] * b[j, k]));
    }

    public static double[,] TransposeThisAndMultiply(double[,] a, double[,] b)
    {
        int inner = Same(a.GetLength(0), b.GetLength(0));
        return Make(a.GetLength(1), b.GetLength(1), (i, j) => Sum(inner, k => a[k, i] * b[k, j]));
    }

    /// <summary>The library throws for a divisor of zero.</summary>
    public static double[,] Division(double[,] a, double b)
    {
        Require(Triangles.IsOrdinary(b));
        return Models.MatrixModel.Each(a, p => p / b);
    }

    public static double[,] Divide(double[,] a, double b) => Division(a, b);

    public static double[,] UnaryNegation(double[,] a) => Models.MatrixModel.Each(a, p => -p);

    public static double[,] Clone(double[,] a) => Models.MatrixModel.Each(a, p => p);

    public static double[] Diagonal(double[,] a) => Make(System.Math.Min(a.GetLength(0), a.GetLength(1)), i => a[i, i]);
}

internal static class VectorModel
{
    public static double[,] ToColumnMatrix(double[] a) => Make(a.Length, 1, (i, _) => a[i]);

    public static double[,] ToRowMatrix(double[] a) => Make(1, a.Length, (_, j) => a[j]);
}

internal static class MatrixBuilderModel
{
    public static double[,] Dense(int rows, int columns, double value) => Make(rows, columns, (_, _) => value);

    public static double[,] DenseIdentity(int rows, int columns) => DenseDiagonal(rows, columns, 1);

    public static double[,] DenseDiagonal(int size, double value) => DenseDiagonal(size, size, value);

    public static double[,] DenseDiagonal(int rows, int columns, double value) =>
        Make(rows, columns, (i, j) => i == j ? value : 0);

    public static double[,] DenseOfDiagonalArray(double[] a) => Make(a.Length, a.Length, (i, j) => i == j ? a[i] : 0);

    public static double[,] DenseOfDiagonalVector(double[] a) => DenseOfDiagonalArray(a);

    public static double[,] DenseOfMatrix(double[,] a) => MatrixModel.Clone(a);
}

internal static class DenseMatrixModel
{
    public static double[,] CreateIdentity(int size) => MatrixBuilderModel.DenseDiagonal(size, 1);

    public static double[,] Create(int rows, int columns, System.Func<int, int, double> element) =>
        MakeByColumns(rows, columns, element);
}
