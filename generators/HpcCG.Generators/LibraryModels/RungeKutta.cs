using System;
using static HpcCG.Models.Domain;
using static HpcCG.Models.Loops;

namespace HpcCG.Models.Further;

/// <summary>The integrators of systems. Their result is an array of vectors, which no differences are taken of.</summary>
internal static class RungeKuttaModel
{
    public static double[][] SecondOrder(
        double[] y,
        double start,
        double end,
        int points,
        Func<double, double[], double[]> f
    ) =>
        Integrate(
            y,
            start,
            end,
            points,
            (t, now, h) =>
            {
                double[] k1 = f(t, now);
                double[] k2 = f(t, Along(now, h, k1));
                return Along(now, h * 0.5, Along(k1, 1, k2));
            }
        );

    public static double[][] FourthOrder(
        double[] y,
        double start,
        double end,
        int points,
        Func<double, double[], double[]> f
    ) =>
        Integrate(
            y,
            start,
            end,
            points,
            (t, now, h) =>
            {
                double[] k1 = f(t, now);
                double[] k2 = f(t + h / 2, Along(now, h / 2, k1));
                double[] k3 = f(t + h / 2, Along(now, h / 2, k2));
                double[] k4 = f(t + h, Along(now, h, k3));
                return Along(now, h / 6, Make(Same(k1.Length, k4.Length), i => k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
            }
        );

    private static double[] Along(double[] y, double h, double[] k) =>
        Make(Same(y.Length, k.Length), i => y[i] + h * k[i]);

    private static double[][] Integrate(
        double[] first,
        double start,
        double end,
        int points,
        Func<double, double[], double, double[]> step
    )
    {
        double h = (end - start) / (points - 1);
        double[][] all = new double[NotEmpty(points)][];
        double[] y = Models.VectorModel.Clone(first);
        double t = start;
        all[0] = Models.VectorModel.Clone(y);
        for (int i = 1; i < points; i++)
        {
            // The library clears a vector that it scales by zero.
            Require(Intrinsics.Held(h) != 0);
            y = step(t, y, h);
            all[i] = Models.VectorModel.Clone(y);
            t += h;
        }

        return all;
    }
}
