using HpcCG;
using Released;

foreach ((string name, IObjective objective, double[] start) in Library.Objectives())
{
    double[] x = [.. start];
    MinimizeResult byFormula = Library.Solve(objective, x);
    MinimizeResult byDefault = Minimizer.Minimize(objective, start);
    double value = objective.ValueAndGradient(x, new double[x.Length]);
    Console.WriteLine($"{name}: {byDefault.Message}");
    double[] values = [byFormula.Value, byDefault.Value, value];
    if (
        !byFormula.Converged
        || !byDefault.Converged
        || values.Any(v => !(Math.Abs(v - objective.Value(x)) <= 1e-5 * (1 + Math.Abs(v))))
    )
    {
        throw new InvalidOperationException($"{name} no longer works: {byFormula.Message}");
    }
}

Library.CheckAdditions();
