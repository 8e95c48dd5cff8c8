using System.Globalization;

namespace HpcCG.Solving;

/// <summary>What the solver saw that explains an ending.</summary>
internal enum Clue
{
    None,
    BadValue,
    BadGradient,

    /// <summary>The value rose where the gradient said that it would fall.</summary>
    GradientDisagrees,

    /// <summary>The search ran into values that are not finite.</summary>
    DomainEdge,
    Rounding,
    Exception,
}

internal static class Messages
{
    public static string Describe(in MinimizeResult r)
    {
        string state = string.Create(
            CultureInfo.InvariantCulture,
            $"f = {r.Value:G10} and the gradient norm is {r.GradientNorm:G3} (tolerance {r.GradientTolerance:G3}) after {Count(r.Iterations, "iteration")} and {Count(r.Evaluations, "evaluation")}.");
        return (r.Status, r.Clue) switch
        {
            (MinimizeStatus.Running, _) => $"Not finished: {state}",
            (MinimizeStatus.Converged, Clue.Rounding) => $"Converged as far as rounding allows: {state}",
            (MinimizeStatus.Converged, _) => $"Converged: {state}",
            (MinimizeStatus.RoundingLimit, _) => $"Rounding hides any further progress: {state} Accept this point, or raise GradientTolerance.",
            (MinimizeStatus.IterationLimit, _) => $"Reached the iteration limit: {state} Raise MaxIterations, or solve again from this point.",
            (MinimizeStatus.EvaluationLimit, _) => $"Reached the evaluation limit: {state} Raise MaxEvaluations, or solve again from this point.",
            (MinimizeStatus.TimeLimit, _) => $"Reached the time limit: {state} Raise TimeLimit, or solve again from this point.",
            (MinimizeStatus.Cancelled, _) => $"Cancelled: {state}",
            (MinimizeStatus.Stopped, Clue.Exception) => $"Stopped by an exception: {state}",
            (MinimizeStatus.Stopped, _) => $"Stopped by the callback: {state}",
            (MinimizeStatus.NonFiniteStart, Clue.BadGradient) => string.Create(
                CultureInfo.InvariantCulture,
                $"The start is not finite: element {r.BadIndex} of the gradient is NaN, infinite or was never written. Write every element, or start where f is smooth."),
            (MinimizeStatus.NonFiniteStart, _) => string.Create(CultureInfo.InvariantCulture, $"The start is not finite: f is {r.Value} there. Start inside the objective's domain."),
            (MinimizeStatus.Unbounded, _) => $"The objective appears to be unbounded below: {state} Check its sign, or add bounds.",
            (_, Clue.GradientDisagrees) =>
                $"The line search failed, as f rises where the gradient says that it falls: {state} The gradient is probably wrong; GradientChecker names the elements. Otherwise f is noisy or has a jump.",
            (_, Clue.DomainEdge) => $"The line search failed, as f or its gradient is not finite just downhill: {state} Keep the variables inside the domain with bounds.",
            _ => $"The line search found no lower point: {state} f may have a kink here, the variables may need rescaling, or a hand-written gradient may be wrong.",
        };
    }

    private static string Count(int number, string noun) => string.Create(CultureInfo.InvariantCulture, $"{number} {noun}{(number == 1 ? "" : "s")}");
}
