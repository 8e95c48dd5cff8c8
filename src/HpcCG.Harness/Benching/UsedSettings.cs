using HpcCG.Harness.Naming;

namespace HpcCG.Harness.Benching;

/// <summary>The choices, other than the formula, that decide a comparison. The default method may have several.</summary>
internal sealed record UsedSettings(string Method, string EndedAs, string LineSearch, string FirstStep, string Restart)
{
    public static UsedSettings Of(string label, Solver solver)
    {
        MinimizeOptions options = solver.EffectiveOptions;
        return new(
            label,
            solver.Result.Method,
            Presets.Describe(options.LineSearch!),
            Spelling.Kebab($"{options.FirstStep}"),
            Spelling.Kebab($"{options.Restart}")
        );
    }
}
