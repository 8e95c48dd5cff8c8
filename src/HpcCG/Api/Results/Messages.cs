using System.Globalization;
using HpcCG.Arguments;

namespace HpcCG.Results;

internal static class Messages
{
    public const string Unoptimised =
        " The kernels come from a Debug build, and are many times slower than in Release.";

    public static string Describe(in MinimizeResult r)
    {
        string state = string.Create(
            CultureInfo.InvariantCulture,
            $"f = {r.Value:G10} and the gradient norm is {r.GradientNorm:G3} (tolerance {r.GradientTolerance:G3}) after {Count(r.Iterations, "iteration")} and {Count(r.Evaluations, "evaluation")}."
        );
        if (r.Reason == Reason.NotBegun)
        {
            return r.Status == MinimizeStatus.NonFiniteStart
                ? "The start is not finite."
                : $"Not solved, as its batch ended first: {r.Status}.";
        }
        string variable = Require.Text($"x[{r.Detail.Variable}]");
        return (r.Status, r.Detail.Cause) switch
        {
            (_, Cause.KernelsDisagree) => $"The solve failed: {state} {r.Detail.Disagreement}",
            (MinimizeStatus.Converged, Cause.Plateau) =>
                $"Ended on a plateau, where {variable} has no effect of its own and so is not determined: {state} If it should matter, start it elsewhere or give it bounds.",
            (_, Cause.BadGradient) when r.Detail.IsGenerated =>
                $"The gradient is not finite, as f has no finite slope in {variable} here: {state} Start, or bound, that variable away from this point.",
            (MinimizeStatus.Running, _) => $"Not finished: {state}",
            (MinimizeStatus.Converged, Cause.Rounding) => $"Converged as far as rounding allows: {state}",
            (MinimizeStatus.Converged, _) => $"Converged: {state}",
            (MinimizeStatus.RoundingLimit, _) =>
                $"Rounding hides any further progress: {state} Accept this point, or raise GradientTolerance.",
            (MinimizeStatus.IterationLimit, _) =>
                $"Reached the iteration limit: {state} Raise MaxIterations, or solve again from this point.",
            (MinimizeStatus.EvaluationLimit, _) =>
                $"Reached the evaluation limit: {state} Raise MaxEvaluations, or solve again from this point.",
            (MinimizeStatus.TimeLimit, _) =>
                $"Reached the time limit: {state} Raise TimeLimit, or solve again from this point.",
            (MinimizeStatus.Cancelled, _) => $"Cancelled: {state}",
            (MinimizeStatus.Stopped, Cause.Exception) => $"Stopped by an exception: {state}",
            (MinimizeStatus.Stopped, _) => $"Stopped by the callback: {state}",
            (MinimizeStatus.NonFiniteStart, Cause.BadGradient) => string.Create(
                CultureInfo.InvariantCulture,
                $"The start is not finite: element {r.Detail.Variable} of the gradient, the slope in {variable}, is NaN, infinite or was never written. Write every element, or start where f is smooth."
            ),
            (MinimizeStatus.NonFiniteStart, _) => string.Create(
                CultureInfo.InvariantCulture,
                $"The start is not finite: f is {r.Value} there. Start inside the objective's domain."
            ),
            (MinimizeStatus.Unbounded, _) =>
                $"The objective appears to be unbounded below: {state} Check its sign, or add bounds.",
            (_, Cause.GradientDisagrees) =>
                $"The line search failed, as f rises where the gradient says that it falls: {state} The gradient is probably wrong; GradientChecker names the elements. Otherwise f is noisy or has a jump.",
            (_, Cause.DomainEdge) =>
                $"The line search failed, as f or its gradient is not finite just downhill: {state} Keep the variables inside the domain with bounds.",
            _ =>
                $"The line search found no lower point: {state} f may have a kink here, the variables may need rescaling, or a hand-written gradient may be wrong.",
        };
    }

    public static string Explain(in MinimizeResult r)
    {
        string why = r.Reason switch
        {
            Reason.Named => "it was chosen by name",
            Reason.FewVariables => "a matrix is cheap for so few variables",
            Reason.SmallModel => "the generated Hessian is cheap to factor for so few variables",
            Reason.ModelFailed => "steps from the generated Hessian were poor",
            Reason.UnknownCost => "it needs the least memory, and the cost of a hand-written gradient is unknown",
            Reason.CheapPasses => "a gradient costs little beside the vector work of other methods",
            Reason.DearPasses => "a gradient is dear, and this method needs only one pass for an iteration",
            Reason.MatrixPays => "that was counted to cost less than the iterations that it saves",
            Reason.MatrixFailed => "preconditioning by the whole Hessian was tried and did not pay",
            Reason.InLanes => "it can run a different problem in each lane",
            _ => "the options name a preconditioner",
        };
        return r.Reason == Reason.NotBegun
            ? "No method ran."
            : $"Used {r.Method}{(r.PreconditionerName is null ? "" : $" with {r.PreconditionerName}")}, because {why}.";
    }

    private static string Count(int number, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{number} {noun}{(number == 1 ? "" : "s")}");
}
