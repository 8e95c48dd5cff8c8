using HpcCG.Arguments;
using HpcCG.CompilerServices;
using HpcCG.Directions;
using HpcCG.Directions.Tracing;
using HpcCG.Evaluation;
using HpcCG.Methods;

namespace HpcCG.Solving;

/// <summary>Makes what runs a public method, or refuses options that it cannot honour.</summary>
internal static class MethodFactory
{
    public static MethodChoice Choose(IMethod method, SolveContext context, int dimension, MinimizeOptions options) =>
        method is Auto auto
            ? auto.CreateChoice(context, dimension, options)
            : new MethodChoice(CreateStrategy(method, context, dimension, options));

    private static DirectionStrategy CreateStrategy(
        IMethod method,
        SolveContext context,
        int dimension,
        MinimizeOptions options
    ) =>
        method switch
        {
            IFormula formula => new FormulaStrategy(
                context,
                formula,
                options,
                isAuto: false,
                Preconditioning.PreconditionerState.For(context, options.Preconditioner, isAuto: false)
            ),
            ITracedFormula when options.Preconditioner is { IsNone: false } => throw Require.Bad(
                nameof(options.Preconditioner),
                $"'{method.Name}' is more than arithmetic on the last step's dot products, so it takes no Preconditioner. Scale its direction by components instead."
            ),
            ITracedFormula formula => new TracedFormulaStrategy(context, formula, options),
            IStrategyFactory when options.Preconditioner is { IsNone: false } => throw Require.Bad(
                nameof(options.Preconditioner),
                $"'{method.Name}' builds its own scaling and takes no Preconditioner. Use a formula or the default method."
            ),
            IStrategyFactory factory => factory.CreateStrategy(context, dimension, options),
            _ => throw Require.Bad(
                nameof(method),
                $"'{method.Name}' is not a method that can be run. Declare it with [Formula], or use a type from HpcCG.Methods."
            ),
        };
}
