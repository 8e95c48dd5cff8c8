using System.Reflection;

namespace HpcCG.Tests.Generators.Fuzzing;

[Trait("Category", "Kernels")]
public class RandomHardObjectiveTests
{
    private const double Step = 1e-5;

    public static TheoryData<int> Batches => Seeds.Batches(100);

    [Theory]
    [MemberData(nameof(Batches))]
    public void The_gradient_matches_the_one_sided_differences_of_Value_wherever_they_agree(int firstSeed)
    {
        int[] seeds = [.. Enumerable.Range(firstSeed, Seeds.BatchSize)];
        string[] texts = [.. seeds.Select(seed => new RandomHardObjective(seed).Write($"F{seed}"))];
        Assembly assembly = Compiler.Generate(RandomHardObjective.Helpers + string.Concat(texts)).Load();
        int compared = 0;
        foreach ((int seed, string text) in seeds.Zip(texts))
        {
            Random random = new(seed);
            double[] Draw(int n) => [.. Enumerable.Range(0, n).Select(_ => (double)random.Next(-1, 2))];
            var objective = (IObjective)Activator.CreateInstance(assembly.GetType($"F{seed}"), Draw(30), Draw(1)[0]);
            compared += new[] { new double[3], Draw(4), Draw(21) }.Sum(x => Compare(objective, x, text));
        }

        // Nearly all of these functions are smooth.
        Assert.InRange(compared, 20 * seeds.Length, 28 * seeds.Length);
    }

    /// <summary>Returns the number of elements that could be compared.</summary>
    private static int Compare(IObjective objective, double[] x, string text)
    {
        double[] gradient = new double[x.Length];
        double value = objective.Value(x);
        Near.Equal(value, objective.ValueAndGradient(x, gradient), 1e-12, $"{text}value", 1 + Math.Abs(value));
        int compared = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double ahead = Difference(objective, x, i, Step);
            double scale = 1 + Math.Abs(ahead) + Math.Abs(value);

            // Where Value cancels, its rounding can give both sides one false slope, but not at two lengths of step.
            if (
                new[] { -Step, 2 * Step }.All(step =>
                    Math.Abs(ahead - Difference(objective, x, i, step)) <= 1e-6 * scale
                )
            )
            {
                Near.Equal(ahead, gradient[i], 1e-4, $"{text}At ({string.Join(", ", x)}), gradient[{i}]", scale);
                compared++;
            }
        }

        return compared;
    }

    /// <summary>From two points on one side, to second order.</summary>
    private static double Difference(IObjective objective, double[] x, int i, double step)
    {
        double At(double offset) => objective.Value([.. x.Select((v, k) => k == i ? v + offset : v)]);
        return ((4 * At(step)) - At(2 * step) - (3 * At(0))) / (2 * step);
    }
}
