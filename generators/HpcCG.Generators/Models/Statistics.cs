using System;

namespace HpcCG.Models;

internal static class SpecialModel
{
    public static double LogSumExp(double[] values)
    {
        double total = double.NegativeInfinity;
        foreach (double value in values)
            total = Special.LogSumExp(total, value);
        return total;
    }
}

internal static class SpecialFunctionsModel
{
    public static double GammaLn(double a) => Special.LogGamma(a);

    public static double Gamma(double a) => (a < 0 && Math.Floor(a) % 2 != 0 ? -1 : 1) * Math.Exp(Special.LogGamma(a));

    public static double DiGamma(double a) => Special.Digamma(a);

    public static double BetaLn(double a, double b) => Special.LogBeta(a, b);

    public static double Beta(double a, double b) => Math.Exp(Special.LogBeta(a, b));

    public static double FactorialLn(int a) => Special.LogGamma(a + 1.0);

    public static double Erf(double z) => Special.Erf(z);

    public static double Erfc(double z) => Special.Erfc(z);

    public static double Logistic(double z) => Special.Logistic(z);

    public static double Logit(double p) => Math.Log(p / (1 - p));
}

internal static class NormalModel
{
    public static double PDF(double mean, double deviation, double x) =>
        Special.NormalPdf(Score(mean, deviation, x)) / deviation;

    public static double PDFLn(double mean, double deviation, double x) =>
        Special.LogNormalPdf(Score(mean, deviation, x)) - Math.Log(deviation);

    public static double CDF(double mean, double deviation, double x) => Special.NormalCdf(Score(mean, deviation, x));

    public static double Score(double mean, double deviation, double x) =>
        deviation < 0 ? throw new ArgumentException() : (x - mean) / deviation;
}

internal static class DistanceModel
{
    public static double Euclidean(double[] a, double[] b) => TensorPrimitivesModel.Distance(a, b);

    public static double SSD(double[] a, double[] b) =>
        Loops.Sum(Loops.Same(a.Length, b.Length), i => Math.Pow(a[i] - b[i], 2));

    public static double MSE(double[] a, double[] b) => SSD(a, b) / a.Length;
}
