using HpcCG.Arguments;
using HpcCG.Methods;

namespace HpcCG.Solving;

/// <summary>Refuses what cannot honour constraints, before any work is done.</summary>
internal static class ConstraintCheck
{
    /// <summary>The first option that only a line-search method has, or null.</summary>
    public static string? SearchOptionIn(MinimizeOptions options) =>
        options.LineSearch is not null ? nameof(options.LineSearch)
        : options.FirstStep is not null ? nameof(options.FirstStep)
        : options.Restart is not null ? nameof(options.Restart)
        : options.Accelerate ? nameof(options.Accelerate)
        : options.Preconditioner is { IsNone: false } ? nameof(options.Preconditioner)
        : null;

    public static void Run(IMethod method, MinimizeOptions options)
    {
        if (method is not Auto)
        {
            throw Require.Bad(
                nameof(method),
                $"The objective has constraints, which '{method.Name}' cannot honour. Use the default method."
            );
        }

        if (SearchOptionIn(options) is { } option)
        {
            throw Require.Bad(
                option,
                $"The objective has constraints, and the method for those has no use for {option}. Leave it unset."
            );
        }
    }
}
