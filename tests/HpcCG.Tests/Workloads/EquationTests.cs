using HpcCG.Workloads.Fits;
using MathNet.Numerics.LinearAlgebra;

namespace HpcCG.Tests.Workloads;

/// <summary>Fits of differential equations.</summary>
public class EquationTests
{
    public static TheoryData<string> Names => [.. SimulatedFit.All.Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fit_takes_Levenberg_Marquardt_steps_and_its_errors_are_those_of_its_Jacobian(string name)
    {
        SimulatedFit model = Named(name);
        ISimulatedFit fit = model.Draw(seed: 3);
        double[] x = [.. model.Start];
        MinimizeResult result = Minimizer.Minimize(fit, x);
        Assert.Equal((MinimizeStatus.Converged, "levenberg-marquardt"), (result.Status, result.Method));
        Assert.InRange(result.Iterations, 1, 20);

        Vector<double> Residuals(int k, double factor)
        {
            double[] residuals = new double[model.Observations];
            fit.Residuals([.. x.Select((value, i) => i == k ? factor * value : value)], residuals);
            return Vector<double>.Build.Dense(residuals);
        }

        var jacobian = Matrix<double>.Build.DenseOfColumnVectors(
            x.Select((value, k) => (Residuals(k, 1 + 1e-5) - Residuals(k, 1 - 1e-5)) / (2e-5 * value))
        );
        double variance = Math.Pow(Residuals(0, 1).L2Norm(), 2) / (model.Observations - x.Length);
        Vector<double> expected = (
            variance * jacobian.TransposeThisAndMultiply(jacobian).Inverse().Diagonal()
        ).PointwiseSqrt();
        var found = Uncertainty.FromLeastSquares(fit, x, model.Observations);
        Assert.True(found.IsReliable, found.Message);
        Assert.All(expected.Zip(found.StandardErrors), pair => Near.Equal(pair.First, pair.Second, 1e-5, "error"));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_warm_solve_allocates_nothing(string name)
    {
        SimulatedFit model = Named(name);
        ISimulatedFit fit = model.Draw(seed: 4);
        Solver solver = new(model.Start.Length, options: new MinimizeOptions { Threads = 1 });
        double[] x = [.. model.Start];
        solver.Minimize(fit, x);
        model.Start.CopyTo(x, 0);

        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Minimize(fit, x);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_batch_of_fits_of_two_lengths_finds_what_single_solves_do(string name)
    {
        SimulatedFit model = Named(name);
        ISimulatedFit[] fits =
        [
            .. Enumerable.Range(0, 30).Select(k => (k < 19 ? model : model with { Observations = 36 }).Draw(k)),
        ];
        double[] points = [.. fits.SelectMany(_ => model.Start)];
        var results = new MinimizeResult[fits.Length];
        Minimizer.MinimizeMany<ISimulatedFit>(fits, points, results);
        foreach ((int k, double[] point) in points.Chunk(model.Start.Length).Index())
        {
            double[] x = [.. model.Start];
            Near.Equal(Minimizer.Minimize(fits[k], x).Value, results[k].Value, 1e-8, "f");
            Near.Equal(fits[k].Value(point), results[k].Value, 1e-10, "f at the answer");
            Assert.Equal(System.Numerics.Vector.IsHardwareAccelerated, results[k].Reason == Results.Reason.InLanes);
        }
    }

    private static SimulatedFit Named(string name) => SimulatedFit.All.Single(model => model.Name == name);
}
