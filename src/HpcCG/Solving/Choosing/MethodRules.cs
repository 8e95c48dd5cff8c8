using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;
using HpcCG.Results;

namespace HpcCG.Choosing;

internal enum MethodKind
{
    Newton,
    Bfgs,
    ConjugateGradients,
    Lbfgs,
}

/// <summary>What is known of a problem once its start has been evaluated.</summary>
/// <param name="Dimension">The number of variables.</param>
/// <param name="Shape">What the generator learnt.</param>
/// <param name="GradientCost">In the units of <see cref="Costs"/>.</param>
internal readonly record struct ProblemFacts(double Dimension, ObjectiveShape Shape, double GradientCost)
{
    public bool IsHandWritten { get; init; }

    /// <summary>Whether the options name a preconditioner, or that there is to be none.</summary>
    public bool NamesPreconditioner { get; init; }

    public bool IsPartitioned { get; init; }

    /// <summary>Whether it is a fit whose residuals have a Jacobian.</summary>
    public bool HasJacobian { get; init; }

    /// <summary>Whether a matrix might be found from products with it.</summary>
    public bool HasMatrixToProbe { get; init; }

    public bool MayUseMatrix => (Shape.HasEntries || HasMatrixToProbe) && !NamesPreconditioner;

    public bool IsNonlinearFit => (Shape.IsLeastSquares || Shape.IsReweighted) && Shape.Degree is not (1 or 2);

    public static ProblemFacts Of(SolveContext context, MinimizeOptions options) =>
        new(context.Variables.Dimension, context.Objective.Shape, context.Objective.GradientCost)
        {
            IsHandWritten = !context.Objective.IsGenerated,
            HasJacobian = context.Objective.HasJacobian,
            HasMatrixToProbe = context.Objective.HasMatrixToProbe,
            NamesPreconditioner = options.Preconditioner is not null,
            IsPartitioned = context.Variables.Ranks.ArePartitioned,
        };
}

/// <summary>Chooses the default's method from the facts alone.</summary>
internal static class MethodRules
{
    /// <summary>The steps that L-BFGS remembers. More save few iterations, and are worth it only if they cost next to nothing.</summary>
    private const int ShortMemory = 6;
    private const int LongMemory = 20;

    /// <summary>Up to this size, a factor costs no more than the rest of an iteration.</summary>
    private const int LargestFreeFactor = 16;

    /// <summary>Beyond this size, a matrix or a long history has left the cache.</summary>
    private const int MostDenseVariables = 1000;

    /// <summary>For each variable and each step that L-BFGS remembers, a gradient should cost as much as this many elements.</summary>
    private const int LbfgsTraffic = 10;

    public static (MethodKind Kind, Reason Reason) ForFewVariables(in ProblemFacts problem)
    {
        double n = problem.Dimension;
        bool isCheap = n <= LargestFreeFactor || Costs.DenseMultiplyAdd * n * n * n <= problem.GradientCost;
        return problem.MayUseMatrix && (problem.Shape.HasEntries || problem.HasJacobian) && isCheap
            ? (MethodKind.Newton, problem.Shape.IsLeastSquares ? Reason.SmallFit : Reason.SmallModel)
            : (MethodKind.Bfgs, Reason.FewVariables);
    }

    /// <summary>Where one sweep takes the slopes by all the variables, a Jacobian costs less than a scalar sweep forward and back.</summary>
    public static bool TakesGradientsFromJacobian(in ProblemFacts problem, int lanes) =>
        problem is { HasJacobian: true, MayUseMatrix: true, Shape.HasScalarGradient: true }
        && problem.Dimension <= (problem.Shape.HasWideJacobian ? 2 : 1) * lanes;

    /// <summary>A quasi-Newton method saves the curvature pass, and pays for that in vector work.</summary>
    public static (MethodKind Kind, Reason Reason) ForManyVariables(in ProblemFacts problem) =>
        problem switch
        {
            { NamesPreconditioner: true } => (MethodKind.ConjugateGradients, Reason.GivenPreconditioner),
            { IsHandWritten: true } => (MethodKind.ConjugateGradients, Reason.UnknownCost),
            { Shape: { Bands: > 0, HasFarCoupling: false } or { IsFused: true } } => (
                MethodKind.ConjugateGradients,
                Reason.CheapPasses
            ),
            _ when LbfgsTraffic * ShortMemory * Costs.Element * problem.Dimension <= problem.GradientCost => (
                MethodKind.Lbfgs,
                Reason.DearPasses
            ),
            _ => (MethodKind.ConjugateGradients, Reason.CheapPasses),
        };

    public static int LbfgsMemory(in ProblemFacts problem) =>
        problem.Dimension > MostDenseVariables
            ? ShortMemory
            : (int)
                Math.Clamp(
                    problem.GradientCost / (LbfgsTraffic * Costs.Element * problem.Dimension),
                    ShortMemory,
                    LongMemory
                );

    /// <summary>
    /// Whether to try for Gauss-Newton steps from the first iteration. A graph's terms are met one at a time, so its matrix
    /// costs only a few gradients. Where they are not linear, plain iterations can carry x into a worse basin,
    /// unless each variable is anchored.
    /// </summary>
    public static bool StartsWithGaussNewton(in ProblemFacts problem) =>
        problem is { MayUseMatrix: true, IsPartitioned: false, Shape.IsUnanchoredGraph: true, IsNonlinearFit: true };

    /// <summary>Whether to go on to damped steps when a plain factor has failed. A fit's matrix is often nearly singular far from its answer.</summary>
    public static bool MayDampFactor(in ProblemFacts problem) =>
        problem is { IsPartitioned: false, IsNonlinearFit: true };

    /// <summary>A run of L-BFGS that outlasts n iterations has more to remember than a few steps.</summary>
    public static bool HasOutgrownLbfgs(in ProblemFacts problem, int iteration)
    {
        double n = problem.Dimension;
        bool isAffordable = n <= MostDenseVariables && Costs.Element * n * n <= problem.GradientCost;
        return iteration >= n && isAffordable && !problem.IsPartitioned;
    }
}
