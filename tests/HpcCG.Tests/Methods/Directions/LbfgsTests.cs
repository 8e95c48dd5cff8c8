using HpcCG.Methods;
using HpcCG.Tests.Preconditioning;

namespace HpcCG.Tests.Directions;

[Trait("Category", "Kernels")]
public class LbfgsTests
{
    [Theory]
    [InlineData(1, 7)]
    [InlineData(3, 45)]
    [InlineData(8, 131)]
    public void Its_steps_are_those_of_the_two_loop_recursion_in_four_passes(int memory, int width)
    {
        Membrane objective = new(width, width, 1);
        List<double[]> points = [new Random(1).Uniform(width * width)];
        List<double> lengths = [];
        bool Watch(IterationState state)
        {
            points.Add(state.X.ToArray());
            lengths.Add(state.StepLength);
            return true;
        }

        MinimizeResult result = Minimizer.Minimize(
            objective,
            [.. points[0]],
            new Lbfgs(memory),
            new MinimizeOptions { MaxIterations = 12, Callback = Watch }
        );

        double[][] gradients = [.. points.Select(x => objective.GradientAt(x))];
        for (int k = 1; k < 12; k++)
        {
            (double[], double[])[] pairs =
            [
                .. Enumerable
                    .Range(0, k)
                    .Reverse()
                    .Take(memory)
                    .Select(j => (points[j + 1].Plus(-1, points[j]), gradients[j + 1].Plus(-1, gradients[j]))),
            ];
            Near.Equal(points[k].Plus(-lengths[k], TwoLoops(gradients[k], pairs)), points[k + 1], 1e-10, leastScale: 1);
        }

        // Besides its evaluations: two sweeps of the history, and the direction pass.
        Assert.Equal((3 * 11) + 1, result.Passes - result.Evaluations);
    }

    /// <summary>Algorithm 7.4 of Nocedal and Wright (2006), with the newest pair first.</summary>
    private static double[] TwoLoops(double[] q, (double[] S, double[] Y)[] pairs)
    {
        double[] alphas = new double[pairs.Length];
        foreach ((int i, (double[] s, double[] y)) in pairs.Index())
            q = q.Plus(-(alphas[i] = s.Dot(q) / s.Dot(y)), y);
        double[] r = new double[q.Length].Plus(pairs[0].S.Dot(pairs[0].Y) / pairs[0].Y.Dot(pairs[0].Y), q);
        foreach ((int i, (double[] s, double[] y)) in pairs.Index().Reverse())
            r = r.Plus(alphas[i] - (y.Dot(r) / s.Dot(y)), s);
        return r;
    }
}
