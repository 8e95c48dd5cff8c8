using System;

namespace HpcCG.Models;

/// <summary>The loops that the other models share. Each throws where the libraries do, on lengths that differ.</summary>
internal static class Loops
{
    public static int Same(int a, int b) => a == b ? a : throw new ArgumentException();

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
        if (target.Length < count)
            throw new ArgumentException();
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

    public static double[,] Make(int rows, int columns, Func<int, int, double> element)
    {
        double[,] made = new double[rows, columns];
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < columns; j++)
                made[i, j] = element(i, j);
        return made;
    }
}
