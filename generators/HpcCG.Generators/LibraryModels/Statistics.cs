using System;
using static HpcCG.Models.Domain;
using static HpcCG.Models.Intrinsics;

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
    /// <summary>The library takes the logarithm of a negative gamma too.</summary>
    public static double GammaLn(double a) => Special.LogGamma(OffPoles(a)) + (HasNegativeGamma(a) ? double.NaN : 0);

    /// <summary>Near the end of a double's range the library overflows first.</summary>
    public static double Gamma(double a)
    {
        Require(!(Math.Abs(Held(a)) > 170));
        return (HasNegativeGamma(a) ? -1 : 1) * Math.Exp(Special.LogGamma(OffPoles(a)));
    }

    public static double DiGamma(double a) => Special.Digamma(OffPoles(a));

    public static double BetaLn(double a, double b)
    {
        Require(!(Held(a) <= 0 || Held(b) <= 0));
        return Special.LogBeta(a, b);
    }

    public static double Beta(double a, double b) => Math.Exp(BetaLn(a, b));

    public static double FactorialLn(int a)
    {
        Require(a >= 0);
        return Special.LogGamma(a + 1.0);
    }

    public static double Erf(double z) => Special.Erf(z);

    public static double Erfc(double z) => Special.Erfc(z);

    public static double Logistic(double z) => Special.Logistic(z);

    public static double Logit(double p)
    {
        Require(!(Held(p) < 0 || Held(p) > 1));
        return Math.Log(p / (1 - p));
    }

    private static bool HasNegativeGamma(double a) => Held(a) < 0 && Math.Floor(a / 2) != Math.Floor(a) / 2;

    private static double OffPoles(double a)
    {
        Require(!(Held(a) <= 0 && Held(a) == Math.Floor(a)));
        return a;
    }
}

internal static class NormalModel
{
    public static double PDF(double mean, double deviation, double x) =>
        Special.NormalPdf(Score(mean, deviation, x)) / deviation;

    public static double PDFLn(double mean, double deviation, double x) =>
        Special.LogNormalPdf(Score(mean, deviation, x)) - Math.Log(deviation);

    public static double CDF(double mean, double deviation, double x) => Special.NormalCdf(Score(mean, deviation, x));

    private static double Score(double mean, double deviation, double x) =>
        Held(deviation) < 0 ? throw new ArgumentException() : (x - mean) / deviation;
}

internal static class DistanceModel
{
    public static double Euclidean(double[] a, double[] b) => Math.Sqrt(SSD(a, b));

    public static double SSD(double[] a, double[] b) =>
        Loops.Sum(Same(a.Length, b.Length), i => Math.Pow(a[i] - b[i], 2));

    public static double MSE(double[] a, double[] b) => SSD(a, b) / a.Length;
}
