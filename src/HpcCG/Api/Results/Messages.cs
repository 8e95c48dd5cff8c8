using System.Globalization;
using HpcCG.Arguments;
using HpcCG.Parameters;

namespace HpcCG.Results;

internal static class Messages
{
    public const string Unoptimised =
        " The kernels come from a Debug build, and are many times slower than in Release.";

    public const string LookAtData = "Look at the data: one NaN or infinity among them is enough.";

    /// <summary>A line of text holds about this many numbers.</summary>
    private const int MostListed = 12;

    private const string TryOtherStarts =
        "More iterations will not help. Start elsewhere, as Minimizer.MinimizeFromManyStarts does, or give the variables bounds.";

    public static string Describe(in MinimizeResult r)
    {
        bool hasConstraints = r.Reason is Reason.DenseConstraints or Reason.SparseConstraints or Reason.NoFactor;
        string measures = Require.Text(
            hasConstraints ? $"f = {r.Value:G10} and the largest violation is {r.Violation:G3}"
            : r.Reason == Reason.Kinks ? (FormattableString)$"f = {r.Value:G10}"
            : (FormattableString)
                $"f = {r.Value:G10} and the gradient norm is {r.GradientNorm:G3} (tolerance {r.GradientTolerance:G3})"
        );
        string state = $"{measures} after {Count(r.Iterations, "iteration")} and {Count(r.Evaluations, "evaluation")}.";
        if (r.Reason == Reason.NotBegun)
        {
            return r.Status == MinimizeStatus.NonFiniteStart
                ? "The start is not finite."
                : $"Not solved, as its batch ended first: {r.Status}.";
        }

        if (hasConstraints && ConstraintMessages.Describe(r, state) is { } ending)
        {
            return ending;
        }

        string variable = ParameterNames.Of(r.Names, r.Detail.Variable);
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
                $"The start is not finite: f is {r.Value} there. {LookAtData} If they are sound, start inside the objective's domain."
            ),
            (_, Cause.Runaway) =>
                $"f levels off while {variable} runs away, so this valley has no minimum: {state} {TryOtherStarts}",
            (_, Cause.Pinch) =>
                $"f levels off while {variable} runs away towards a point where f is singular, so this valley has no minimum: {state} {TryOtherStarts}",
            (_, Cause.Pole) =>
                $"f falls without limit at a pole in {variable}, as where a divisor reaches zero: {state} Keep that variable away from it with bounds.",
            (_, Cause.Kink) =>
                $"Stopped on a kink, where the slope in {variable} jumps and so is never small: {state} This may be the minimum. To be sure, fix the variables at the kink by equal bounds, or round it off as Sqrt(r * r + 1e-12) does Abs(r), and solve again from here.",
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

    public static string DescribeDoubt(in MinimizeResult r) =>
        r.Detail.Doubt.Kind switch
        {
            DoubtKind.LongStep => Require.Text(
                $" Its accuracy was not shown: {ParameterNames.Of(r.Names, r.Detail.Doubt.Variable)} may be off by {r.Detail.Doubt.Distance:G2} or more."
            ),
            DoubtKind.Unfinished =>
                " Its accuracy could not be shown at a fair share of the solve's cost, so correlated variables may be off. A Preconditioner would help.",
            DoubtKind.Singular =>
                " f is level along some combination of the variables, which is therefore not determined.",
            DoubtKind.DiagonalOnly =>
                " Its accuracy was shown only for each variable alone. The default method also tests them together.",
            _ => "",
        };

    public static string Explain(in MinimizeResult r)
    {
        string why = r.Reason switch
        {
            Reason.Named => "it was chosen by name",
            Reason.FewVariables => "a matrix is cheap for so few variables",
            Reason.SmallFit => "f is a sum of squares whose matrix is cheap to factor",
            Reason.SmallModel => "the generated Hessian is cheap to factor for so few variables",
            Reason.ModelFailed => "steps from the Hessian were poor",
            Reason.UnknownCost => "it needs the least memory, and the cost of a hand-written gradient is unknown",
            Reason.CheapPasses => "a gradient costs little beside the vector work of other methods",
            Reason.DearPasses => "a gradient is dear, and this method needs only one pass for an iteration",
            Reason.SparseFit => "it is a sparse fit whose factor was counted to be cheap",
            Reason.MatrixPays => "that was counted to cost less than the iterations that it saves",
            Reason.MatrixFailed => "preconditioning by the whole Hessian was tried and did not pay",
            Reason.DampedFit => "it is a fit whose factor gave poor steps until it was damped",
            Reason.InLanes => "it can run a different problem in each lane",
            Reason.DenseConstraints => "there are constraints, and a dense factor is cheap for so few",
            Reason.SparseConstraints => "there are constraints, and their sparse factor fits",
            Reason.NoFactor => "there are constraints, and no factor of their second derivatives fits",
            Reason.Kinks => "the first method stalled on kinks, which slack variables remove",
            _ => "the options name a preconditioner",
        };
        return r.Reason == Reason.NotBegun
            ? "No method ran."
            : $"Used {r.Method}{(r.PreconditionerName is null ? "" : $" with {r.PreconditionerName}")}, because {why}.";
    }

    /// <summary>Numbers on one line, each after its name if they have names. A long list with none is cut short.</summary>
    public static string List(IReadOnlyList<double> numbers, IReadOnlyList<string>? names) =>
        names is not null
            ? string.Join(", ", names.Zip(numbers, (name, number) => Require.Text($"{name} = {number:G8}")))
            : $"[{string.Join(", ", numbers.Take(MostListed).Select(number => Require.Text($"{number:G8}")))}"
                + (numbers.Count > MostListed ? Require.Text($", and {numbers.Count - MostListed} more]") : "]");

    public static string Count(long number, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{number} {noun}{(number == 1 ? "" : "s")}");
}
