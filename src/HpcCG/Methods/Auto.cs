using HpcCG.CompilerServices;
using HpcCG.Directions;
using HpcCG.Evaluation;

namespace HpcCG.Methods;

/// <summary>
/// The default method: scaled, damped BFGS while a matrix is cheap, and above that <see cref="DaiKou"/>, preconditioned
/// where it pays. A solve that is given a preconditioner always uses <see cref="DaiKou"/>.
/// </summary>
public sealed class Auto : IMethod, IStrategyFactory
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

    DirectionStrategy IStrategyFactory.CreateStrategy(Engine engine, int dimension, MinimizeOptions options) =>
        dimension <= largestDense && options.Preconditioner is null or { IsNone: true }
            ? new ScaledBfgsStrategy(engine, options)
            : new FormulaStrategy(engine, Formula, options, isAuto: true);
}
