using HpcCG.Samples;

namespace HpcCG.Tests.Accuracy;

public class DenseCheckTests
{
    [Fact]
    public void A_generated_Hessian_spares_the_probes_and_is_as_accurate()
    {
        const int columns = 40;
        (double[] features, double[] labels) = LogisticRegression.MakeUp(rows: 2000, columns);
        LogisticLoss loss = new(features, labels);
        double[] generated = new double[columns + 1];
        double[] probed = new double[columns + 1];

        MinimizeResult result = Minimizer.Minimize(loss, generated);
        MinimizeResult byDifferences = Minimizer.Minimize((x, g) => loss.ValueAndGradient(x, g), probed);

        Assert.True(result.Converged && byDifferences.Converged);
        Assert.InRange(result.Evaluations, 1, columns - 1);
        Near.Equal(probed, generated, 1e-6);
    }
}
