using HpcCG.Choosing;
using HpcCG.CompilerServices;
using HpcCG.Directions;
using HpcCG.Evaluation;

namespace HpcCG.Methods;

/// <summary>
/// The default method, which chooses by counted cost: Newton, Levenberg-Marquardt or BFGS steps for few variables; Gauss-Newton
/// steps for a fit on a graph; and otherwise <see cref="DaiKou"/>, preconditioned where that pays, or a quasi-Newton method where gradients are dear.
/// </summary>
public sealed class Auto : IMethod
{
    internal const int LargestDenseProblem = 64;
    internal static readonly Auto Instance = new();
    private static readonly IFormula Formula = new DaiKou();

    private readonly int largestDense;

    /// <summary>The default method.</summary>
    public Auto()
        : this(LargestDenseProblem) { }

    internal Auto(int largestDense) => this.largestDense = largestDense;

    /// <inheritdoc/>
    public string Name => "auto";

    internal MethodChoice CreateChoice(SolveContext context, int dimension, MinimizeOptions options) =>
        dimension <= largestDense
        && !context.Variables.Ranks.ArePartitioned
        && options.Preconditioner is null or { IsNone: true }
            ? new SmallChoice(context, options)
            : new LargeChoice(context, Formula, options);
}
