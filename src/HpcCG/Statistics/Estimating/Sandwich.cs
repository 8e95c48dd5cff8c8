using HpcCG.Arguments;

namespace HpcCG.Statistics;

/// <summary>
/// The covariance inv(H) B inv(H), for the Hessian H. A <em>score</em> is the gradient of one observation's term of f,
/// and B is the sum of the scores' outer products.
/// </summary>
internal static class Sandwich
{
    /// <summary>Far above the rounding of a sum, or of a gradient by differences.</summary>
    private const double SameSum = 1e-6;

    private const string GiveTerms = "Pass an objective for each observation's term instead of their number.";

    public static double[][] ScoresOfResiduals(Curvature at, int observations)
    {
        double[][] scores =
            at.Scores()
            ?? throw Require.Bad(
                "objective",
                $"No residuals under a robust loss were found in the objective. {GiveTerms}"
            );

        // A residual that its loss ignores has no score, so there may be fewer.
        return scores.Length <= observations
            ? scores
            : throw Require.Bad(
                nameof(observations),
                $"The objective has {scores.Length} residuals, for {observations} observations. {GiveTerms}"
            );
    }

    public static double[][] ScoresOfTerms(Curvature at, IEnumerable<IObjective> terms, MinimizeOptions options)
    {
        double[] x = at.Near.Point;
        List<double[]> scores = [];
        (double sum, double size) = (0, 0);
        foreach (IObjective term in terms)
        {
            scores.Add(new double[x.Length]);
            double value = new Neighbourhood(Require.NotNull(term), x, options).Evaluate(x, scores[^1]);
            (sum, size) = (sum + value, size + Math.Abs(value));
        }

        return Math.Abs(sum - at.Value) <= SameSum * size
            ? [.. scores]
            : throw Require.Bad(
                nameof(terms),
                $"The terms must add up to f, which is {at.Value}, but their sum is {sum}."
            );
    }

    public static double[,] OuterProducts(double[][] scores, int length)
    {
        double[,] sum = new double[length, length];
        foreach (double[] score in scores)
        {
            for (int i = 0; i < length; i++)
            {
                for (int j = 0; j < length; j++)
                {
                    sum[i, j] += score[i] * score[j];
                }
            }
        }

        return sum;
    }

    public static double[,] Wrap(double[,] inverse, double[,] products) =>
        Multiply(Multiply(inverse, products), inverse);

    private static double[,] Multiply(double[,] left, double[,] right)
    {
        int length = left.GetLength(0);
        double[,] product = new double[length, length];
        for (int i = 0; i < length; i++)
        {
            for (int k = 0; k < length; k++)
            {
                for (int j = 0; j < length; j++)
                {
                    product[i, j] += left[i, k] * right[k, j];
                }
            }
        }

        return product;
    }
}
