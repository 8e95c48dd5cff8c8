using HpcCG.Benchmarks.Peers;
using HpcCG.Workloads.Fits;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>Fits of differential equations: against Levenberg-Marquardt with differences, and as a batch against a loop.</summary>
internal static class EquationSurvey
{
    private const int Samples = 20;
    private const int BatchSize = 5000;

    private static readonly MinimizeOptions OneThread = new() { Threads = 1 };

    public static void Run()
    {
        bool hasMinpack = Minpack.IsInstalled();
        Console.WriteLine(
            $"{"",-10} {"n",2} {"us a fit",9} {"x Math.NET",11} {"x lmdif",8} {"other f",8} {"batch, us",10} {"x loop",7} {"singly",7}"
        );
        foreach (SimulatedFit model in SimulatedFit.All)
        {
            Console.WriteLine(
                $"{model.Name,-10} {model.Start.Length,2} {Race(model, hasMinpack)} {RaceBatch(model)}"
            );
        }
    }

    private static string Race(SimulatedFit model, bool hasMinpack)
    {
        ISimulatedFit[] fits = Draw(model, Samples);
        Solver solver = new(model.Start.Length, options: OneThread);
        Minpack? minpack = hasMinpack ? new(model.Observations, model.Start.Length) : null;
        Action<ISimulatedFit, double[]>[] methods =
        [
            (fit, x) => solver.Minimize(fit, x),
            (fit, x) => FitByMathNet(fit, model.Observations, x),
            (fit, x) => minpack?.FitByDifferences(fit.Residuals, x, tolerance: 1.5e-8),
        ];
        double Solve(Action<ISimulatedFit, double[]> method, ISimulatedFit fit)
        {
            double[] x = [.. model.Start];
            method(fit, x);
            return fit.Value(x);
        }

        Action[] runs =
        [
            .. methods.Select(method => (Action)(() => Array.ForEach(fits, fit => method(fit, [.. model.Start])))),
        ];
        Array.ForEach(runs, Timing.WarmUp);
        double[] t = Timing.Compare(runs);
        int others = fits.Count(fit =>
            methods
                .Skip(1)
                .Take(hasMinpack ? 2 : 1)
                .Any(peer => Math.Abs(Solve(peer, fit) / Solve(methods[0], fit) - 1) > 1e-5)
        );
        return $"{1e6 * t[0] / Samples,9:F1} {t[1] / t[0],11:F1} {(hasMinpack ? t[2] / t[0] : double.NaN),8:F1} {others,8}";
    }

    private static string RaceBatch(SimulatedFit model)
    {
        ISimulatedFit[] fits = Draw(model, BatchSize);
        int n = model.Start.Length;
        var results = new MinimizeResult[fits.Length];
        Solver solver = new(n, options: OneThread);
        double[] Starts() => [.. fits.SelectMany(_ => model.Start)];
        void Loop(double[] points)
        {
            for (int k = 0; k < fits.Length; k++)
                solver.Minimize(fits[k], points.AsSpan(k * n, n));
        }

        Action[] runs =
        [
            () => Minimizer.MinimizeMany<ISimulatedFit>(fits, Starts(), results, OneThread),
            () => Loop(Starts()),
        ];
        double[][] rounds = [.. Enumerable.Range(0, 3).Select(_ => Array.ConvertAll(runs, run => Timing.Time(run, 1)))];
        double[] t = [.. runs.Select((_, k) => rounds.Min(round => round[k]))];
        int singly = results.Count(result => result.Reason != Results.Reason.InLanes);
        return $"{1e6 * t[0] / fits.Length,10:F1} {t[1] / t[0],7:F1} {singly,7}";
    }

    private static ISimulatedFit[] Draw(SimulatedFit model, int count) =>
        [.. Enumerable.Range(0, count).Select(model.Draw)];

    /// <summary>With tolerances like MINPACK's, in place of its own of 1e-15, which would take it longer.</summary>
    private static void FitByMathNet(ISimulatedFit fit, int observations, double[] x)
    {
        Vector<double> zeros = Vector<double>.Build.Dense(observations);
        IObjectiveModel model = ObjectiveFunction.NonlinearModel(
            (p, _) =>
            {
                double[] residuals = new double[observations];
                fit.Residuals(p.AsArray(), residuals);
                return Vector<double>.Build.Dense(residuals);
            },
            zeros,
            zeros
        );
        new LevenbergMarquardtMinimizer(stepTolerance: 1.5e-8, maximumIterations: 100)
            .FindMinimum(model, Vector<double>.Build.DenseOfArray(x))
            .MinimizingPoint.AsArray()
            .CopyTo(x, 0);
    }
}
