using MathNet.Numerics.LinearAlgebra;

namespace HpcCG.Tests.Generators;

internal static partial class Models
{
    [Objective]
    public static double Decay(ReadOnlySpan<double> p, double[] t, ReadOnlySpan<double> y, double floor = 0.5)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Math.Pow(p[0] * Math.Exp(-p[1] * t[i]) + floor - y[i], 2);
        return f;
    }

    [Objective]
    public static double Line(double[] p, double[] t, double[] y) =>
        t.Zip(y, (a, b) => Math.Pow(p[0] * a + p[1] - b, 2)).Sum();

    [Objective]
    public static double OfVector(Vector<double> v) => (v - 2).PointwisePower(2).Sum();

    [Objective]
    public static double OfList(IList<double> v) => Math.Cosh(v[0] - 2) + v.Count * Math.Pow(v[1] - 2, 2);

    [Objective]
    public static float OfSingles(float[] v) => MathF.Cosh(v[0] - 2) + (v[1] - 2) * (v[1] - 2);
}

[Collection(Alone.Name)]
public class SignatureTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 40).Select(i => 0.1 * i)];

    [Fact]
    public void A_static_method_takes_its_other_parameters_as_data()
    {
        double[] readings = [.. Times.Select(t => 3 * Math.Exp(-0.7 * t) + 0.5)];
        double[] p = [1, 1];

        Minimizer.Minimize(new Models.DecayObjective(Times, readings), p);

        Near.Equal([3, 0.7], p, 1e-8);
        Idiom.Check(new Models.DecayObjective(Times, readings, floor: 2));
    }

    [Fact]
    public void The_variables_may_be_a_vector_a_list_or_floats()
    {
        foreach (
            IObjective objective in new IObjective[]
            {
                new Models.OfVectorObjective(),
                new Models.OfListObjective(),
                new Models.OfSinglesObjective(),
            }
        )
        {
            float[] x = [0.1f, 1];

            Assert.True(Minimizer.Minimize(objective, x, options: new() { CheckKernels = true }).Converged);
            Assert.Equal([2, 2], x);
        }
    }

    [Fact]
    public void A_warm_solve_of_a_query_allocates_nothing()
    {
        Models.LineObjective line = new(Times, [.. Times.Select(Math.Sin)]);
        Solver solver = new(2);
        solver.Minimize(line, [0, 0]);

        long before = GC.GetAllocatedBytesForCurrentThread();
        MinimizeResult result = solver.Minimize(line, [1, 1]);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(result.Converged);
    }
}
