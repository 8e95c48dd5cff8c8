using HpcCG.CompilerServices;
using Functions = HpcCG.CompilerServices.SpecialFunctions<HpcCG.CompilerServices.OneLane>;

namespace HpcCG;

/// <summary>The special functions of statistics. In an objective they have derivatives, and run on vectors.</summary>
public static class Special
{
    /// <summary>The logarithm of the magnitude of the gamma function.</summary>
    public static double LogGamma(double a) => Reflections.LogGamma(a);

    /// <summary>The derivative of <see cref="LogGamma"/>.</summary>
    public static double Digamma(double a) => Reflections.Digamma(a);

    /// <summary>The logarithm of the beta function. Its error is that of the three log-gammas that make it.</summary>
    public static double LogBeta(double a, double b) => LogGamma(a) + LogGamma(b) - LogGamma(a + b);

    /// <summary>The error function.</summary>
    public static double Erf(double z) => Functions.Erf(new(z)).Sum();

    /// <summary>1 - erf z, accurate however small.</summary>
    public static double Erfc(double z) => Functions.Erfc(new(z)).Sum();

    /// <summary>The density of the standard normal distribution.</summary>
    public static double NormalPdf(double z) => Math.Exp(LogNormalPdf(z));

    /// <summary>The logarithm of <see cref="NormalPdf"/>.</summary>
    public static double LogNormalPdf(double z) => (-0.5 * z * z) - 0.9189385332046728;

    /// <summary>The standard normal distribution function.</summary>
    public static double NormalCdf(double z) => Functions.NormalCdf(new(z)).Sum();

    /// <summary>The logarithm of <see cref="NormalCdf"/>, which stays finite far into the tail.</summary>
    public static double LogNormalCdf(double z) => Functions.LogNormalCdf(new(z)).Sum();

    /// <summary>1 / (1 + exp(-z)).</summary>
    public static double Logistic(double z) => Functions.Logistic(new(z)).Sum();

    /// <summary>log(1 + exp z), with no overflow.</summary>
    public static double Softplus(double z) => Functions.Softplus(new(z)).Sum();

    /// <summary>log(exp a + exp b), with no overflow.</summary>
    public static double LogSumExp(double a, double b) => Functions.LogSumExp(new(a), new(b)).Sum();

    /// <summary>The logarithm of the sum of the exponentials, with no overflow. It is negative infinity for no values.</summary>
    public static double LogSumExp(params ReadOnlySpan<double> values)
    {
        double total = double.NegativeInfinity;
        foreach (double value in values)
        {
            total = LogSumExp(total, value);
        }

        return total;
    }
}
