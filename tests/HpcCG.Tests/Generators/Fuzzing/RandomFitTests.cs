namespace HpcCG.Tests.Generators.Fuzzing;

[Trait("Category", "Kernels")]
public class RandomFitTests
{
    private const int Size = 9;

    private delegate List<Jet> Residuals(ReadOnlySpan<Jet> x);

    public static TheoryData<int> Batches => Seeds.Batches(usualCount: Seeds.BatchSize);

    [LongTheory]
    [MemberData(nameof(Batches))]
    public void A_fit_with_state_gets_the_Gauss_Newton_matrix_of_its_residuals(int firstSeed)
    {
        string[] texts =
        [
            .. Enumerable
                .Range(firstSeed, Seeds.BatchSize)
                .Select(seed => $"// Seed {seed}\n{new RandomFits(seed).Write()}"),
        ];
        var twins = Twins.ForBatches(texts);
        int inLanes = 0;
        foreach ((int k, string text) in texts.Index())
        {
            twins.Check(k, Size);
            double[] x = new Random(k).Uniform(Size);
            double[] expected = GaussNewton(twins.Twin(k), x);
            Passes passes = new(twins.Objective(k), x);
            Assert.True(passes.Shape.HasJacobian, text);
            Near.Equal(expected, Matrix(passes.Jacobian().Select(row => (2 * row.Weight, row.Slopes))), 1e-9, text, 1);

            inLanes += twins.CheckLanes(k, Size) ? 1 : 0;
            if (
                BatchLanes.Evaluate(twins.Objective(k), [.. Enumerable.Repeat(x, BatchLanes.Width)])
                is [{ GaussNewton: { } half }, ..]
            )
            {
                Near.Equal(
                    expected,
                    [.. half.Select((element, at) => element + half[(at % Size * Size) + (at / Size)])],
                    1e-9,
                    text,
                    1
                );
            }
        }

        Assert.InRange(inLanes, texts.Length / 3, texts.Length);
    }

    /// <summary>By its definition: each residual's outer product, times the slope of f by that residual over the residual.</summary>
    private static double[] GaussNewton(object twin, double[] x)
    {
        Residuals residuals = twin.GetType().GetMethod("Residuals").CreateDelegate<Residuals>(twin);
        Func<List<Jet>, Jet> total = twin.GetType().GetMethod("Total").CreateDelegate<Func<List<Jet>, Jet>>(twin);
        double[] values = [.. residuals(Jet.Along(x, x)).Select(residual => residual.Value)];
        double[] slopes = Jet.Gradient(r => total([.. r]), values);
        return Matrix(values.Select((value, k) => (slopes[k] / value, Jet.Gradient(point => residuals(point)[k], x))));
    }

    private static double[] Matrix(IEnumerable<(double Weight, double[] Slopes)> rows) =>
        rows.Where(row => row.Weight != 0)
            .Aggregate(
                new double[Size * Size],
                (sum, row) => sum.Plus(row.Weight, [.. row.Slopes.SelectMany(a => row.Slopes.Select(b => a * b))])
            );
}
