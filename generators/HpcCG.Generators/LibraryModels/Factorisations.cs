using System;
using static HpcCG.Models.Domain;
using static HpcCG.Models.Intrinsics;
using static HpcCG.Models.Loops;

// Each element is written once, from a dot product. So the way back needs nothing but the factor itself.
namespace HpcCG.Models.Further;

/// <summary>It stands as its lower triangular factor.</summary>
internal static class CholeskyModel
{
    public static double[,] Factor(double[,] l) => l;

    public static double Determinant(double[,] l)
    {
        double product = 1;
        for (int i = 0; i < l.GetLength(0); i++)
            product *= l[i, i] * l[i, i];
        return product;
    }

    public static double DeterminantLn(double[,] l) => Sum(l.GetLength(0), i => 2 * Math.Log(l[i, i]));

    public static double[] Solve(double[,] l, double[] b)
    {
        int n = Same(l.GetLength(0), b.Length);
        double[] y = new double[n];
        for (int i = 0; i < n; i++)
            y[i] = (b[i] - Sum(i, k => l[i, k] * y[k])) / l[i, i];
        return Triangles.SolveUpper((i, k) => l[k, i], y);
    }

    public static double[,] Solve(double[,] l, double[,] b) =>
        Triangles.EachColumn(Same(l.GetLength(0), b.GetLength(0)), b, column => Solve(l, column));

    /// <summary>The library reads only the lower triangle.</summary>
    internal static double[,] Of(double[,] a)
    {
        int n = Same(a.GetLength(0), a.GetLength(1));
        double[,] l = new double[n, n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
                l[i, j] = (a[i, j] - Sum(j, k => l[i, k] * l[j, k])) / l[j, j];
            double square = a[i, i] - Sum(i, k => l[i, k] * l[i, k]);
            Require(Triangles.IsOrdinary(square) && Held(square) > 0);
            l[i, i] = Math.Sqrt(square);
        }

        return l;
    }
}

/// <summary>It stands as both factors in one square, and under them the row that each row changed places with.</summary>
internal static class LUModel
{
    public static double Determinant(double[,] lu)
    {
        int n = lu.GetLength(1);
        double product = 1;
        for (int i = 0; i < n; i++)
            product *= (int)lu[n, i] == i ? lu[i, i] : -lu[i, i];
        return product;
    }

    public static double[] Solve(double[,] lu, double[] b)
    {
        int n = Same(lu.GetLength(1), b.Length);
        Require(n == 0 || Triangles.IsOrdinary(lu[n - 1, n - 1]));
        double[] y = Models.VectorModel.Clone(b);
        for (int i = 0; i < n; i++)
        {
            int other = (int)lu[n, i];
            double right = y[other];
            y[other] = y[i];
            y[i] = right - Sum(i, k => lu[i, k] * y[k]);
        }

        return Triangles.SolveUpper((i, k) => lu[i, k], y);
    }

    public static double[,] Solve(double[,] lu, double[,] b) =>
        Triangles.EachColumn(Same(lu.GetLength(1), b.GetLength(0)), b, column => Solve(lu, column));

    public static double[,] Inverse(double[,] lu) =>
        Solve(lu, Models.MatrixBuilderModel.DenseIdentity(lu.GetLength(1)));

    /// <summary>Where a pivot before the last is zero, the rest of the factors has no derivative.</summary>
    internal static double[,] Of(double[,] a)
    {
        int n = Same(a.GetLength(0), a.GetLength(1));
        double[,] lu = new double[n + 1, n];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                lu[i, j] = a[i, j];
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++)
                lu[i, j] -= Sum(Math.Min(i, j), k => lu[i, k] * lu[k, j]);
            Exchange(lu, j, PivotOf(lu, j));
            Require(Triangles.IsOrdinary(lu[j, j]) || (j == n - 1 && Held(lu[j, j]) == 0));
            for (int i = j + 1; i < n; i++)
                lu[i, j] /= lu[j, j];
        }

        return lu;
    }

    private static int PivotOf(double[,] lu, int column)
    {
        int pivot = column;
        for (int i = column + 1; i < lu.GetLength(1); i++)
            pivot = Math.Abs(Held(lu[i, column])) > Math.Abs(Held(lu[pivot, column])) ? i : pivot;
        return pivot;
    }

    private static void Exchange(double[,] lu, int row, int other)
    {
        lu[lu.GetLength(1), row] = other;
        for (int k = 0; k < lu.GetLength(1); k++)
            (lu[row, k], lu[other, k]) = (lu[other, k], lu[row, k]);
    }
}

/// <summary>It stands as a copy of its matrix, since only its solutions have models.</summary>
internal static class QRModel
{
    /// <summary>Modified Gram-Schmidt on the columns and b together, which is as stable as reflections (Björck, 1967).</summary>
    public static double[] Solve(double[,] a, double[] b)
    {
        (int m, int n) = (Same(a.GetLength(0), b.Length), a.GetLength(1));
        double[,] q = Make(n + 1, m, (j, i) => j < n ? a[i, j] : b[i]);
        double[,] r = new double[n, n + 1];
        for (int j = 0; j < n; j++)
        {
            double[] column = Make(m, i => q[j, i]);
            double squares = Sum(m, i => column[i] * column[i]);
            Require(Triangles.IsOrdinary(squares));
            r[j, j] = 1;
            for (int k = j + 1; k <= n; k++)
            {
                double share = r[j, k] = Sum(m, i => column[i] * q[k, i]) / squares;
                Require(double.IsFinite(Held(share)));
                for (int i = 0; i < m; i++)
                    q[k, i] -= share * column[i];
            }
        }

        return Triangles.SolveUpper((i, k) => r[i, k], Make(n, j => r[j, n]));
    }

    public static double[,] Solve(double[,] a, double[,] b) =>
        Triangles.EachColumn(a.GetLength(1), b, column => Solve(a, column));

    internal static double[,] Of(double[,] a)
    {
        Require(a.GetLength(0) >= a.GetLength(1));
        return Models.MatrixModel.Each(a, p => p);
    }
}

internal static class Triangles
{
    /// <summary>Whether it can be divided by, far from overflow. What the library gives for any other pivot is its own affair.</summary>
    public static bool IsOrdinary(double pivot) => Math.Abs(Held(pivot)) is > 1e-150 and < 1e150;

    public static double[] SolveUpper(Func<int, int, double> upper, double[] b)
    {
        double[] x = new double[b.Length];
        for (int i = b.Length - 1; i >= 0; i--)
        {
            double rest = b[i];
            for (int k = i + 1; k < b.Length; k++)
                rest -= upper(i, k) * x[k];
            x[i] = rest / upper(i, i);
        }

        return x;
    }

    public static double[,] EachColumn(int rows, double[,] b, Func<double[], double[]> solve)
    {
        double[,] x = new double[rows, b.GetLength(1)];
        for (int j = 0; j < b.GetLength(1); j++)
        {
            double[] column = solve(Make(b.GetLength(0), i => b[i, j]));
            for (int i = 0; i < rows; i++)
                x[i, j] = column[i];
        }

        return x;
    }
}
