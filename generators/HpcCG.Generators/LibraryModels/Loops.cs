using System;

namespace HpcCG.Models;

/// <summary>The loops that the other models share.</summary>
internal static class Loops
{
    public static double Sum(int count, Func<int, double> term)
    {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += term(i);
        return sum;
    }

    public static double Largest(int count, Func<int, double> term)
    {
        double largest = double.NegativeInfinity;
        for (int i = 0; i < count; i++)
            largest = Math.Max(largest, term(i));
        return largest;
    }

    public static void Fill(Span<double> target, int count, Func<int, double> element)
    {
        Domain.Require(target.Length >= count);
        for (int i = 0; i < count; i++)
            target[i] = element(i);
    }

    public static double[] Make(int count, Func<int, double> element)
    {
        double[] made = new double[count];
        for (int i = 0; i < count; i++)
            made[i] = element(i);
        return made;
    }

    /// <summary>Math.NET calls a user's function column by column.</summary>
    public static double[,] MakeByColumns(int rows, int columns, Func<int, int, double> element)
    {
        double[,] made = new double[rows, columns];
        for (int j = 0; j < columns; j++)
            for (int i = 0; i < rows; i++)
                made[i, j] = element(i, j);
        return made;
    }

    public static double[,] Make(int rows, int columns, Func<int, int, double> element)
    {
        double[,] made = new double[rows, columns];
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < columns; j++)
                made[i, j] = element(i, j);
        return made;
    }
}
