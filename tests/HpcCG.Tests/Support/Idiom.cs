namespace HpcCG.Tests.Support;

internal static class Idiom
{
    /// <summary>Checks the value, the gradient and the passes of a solve against the objective's own Value.</summary>
    public static void Check(IObjective objective, bool isSingle = false, int length = 6)
    {
        double step = isSingle ? 1e-2 : 1e-5;
        for (int seed = 0; seed < 3; seed++)
        {
            Random random = new(seed);
            double[] x = random.Uniform(length, 0.1, 0.9);
            double[] gradient = new double[length];
            double value = objective.ValueAndGradient(x, gradient);
            double[] differences =
            [
                .. x.Select((_, i) => x.Select((_, j) => i == j ? 1.0 : 0).ToArray())
                    .Select(unit =>
                        (objective.Value(x.Plus(step, unit)) - objective.Value(x.Plus(-step, unit))) / (2 * step)
                    ),
            ];

            Near.Equal(objective.Value(x), value, isSingle ? 1e-5 : 1e-12, scale: 1 + Math.Abs(value));
            Near.Equal(differences, gradient, isSingle ? 1e-3 : 1e-6, "gradient", leastScale: 1);
            Passes.CheckIteration(objective, x, random.Uniform(length), isSingle ? 1e-5 : 1e-8);
        }
    }
}
