namespace HpcCG.Harness.Naming;

/// <summary>The papers' settings by name, spelt as the command line and a results folder spell them.</summary>
internal static class Presets
{
    private static readonly OrderedDictionary<string, (Preset Preset, string Method)> ByName = new(
        StringComparer.OrdinalIgnoreCase
    )
    {
        ["al-naemi"] = (Preset.AlNaemi, "gh"),
        ["abdullah"] = (Preset.Abdullah, "zmm"),
        ["muord-ali"] = (Preset.MuordAli, "n1"),
        ["nmls-wolfe"] = (Preset.NmlsWolfe, "nmls"),
        ["nmls-armijo"] = (Preset.NmlsArmijo, "nmls"),
        ["nmls-motion-control"] = (Preset.NmlsMotionControl, "nmls:t=1e-14"),
        ["latif-al-baali-armijo"] = (Preset.LatifAlBaaliArmijo, "cg-bfgs"),
        ["latif-al-baali-wolfe"] = (Preset.LatifAlBaaliWolfe, "cg-bfgs"),
    };

    /// <summary>Settings that use nothing but values and gradients, so that all the work is counted, as it is in papers.</summary>
    public const string Classical = "classical";

    public static IEnumerable<string> Names => ByName.Keys.Prepend(Classical);

    public static (SolveSettings Settings, string Method) Find(string name) =>
        name.Equals(Classical, StringComparison.OrdinalIgnoreCase) ? (ClassicalSettings, "prp+")
        : ByName.TryGetValue(name, out (Preset Preset, string Method) entry) ? (SettingsOf(entry.Preset), entry.Method)
        : throw Spelling.Unknown("preset", name, Names);

    private static SolveSettings ClassicalSettings =>
        new()
        {
            LineSearch = "strong-wolfe:c1=0.0001,c2=0.1",
            FirstStep = "previous-distance",
            Restart = "none",
            Preconditioner = "none",
        };

    public static SolveSettings SettingsOf(Preset preset)
    {
        MinimizeOptions options = preset.Options;
        return new SolveSettings
        {
            LineSearch = Describe(options.LineSearch!),
            Restart = Spelling.Kebab($"{options.Restart}"),
            FirstStep = Spelling.Kebab($"{options.FirstStep}"),
            Accelerate = options.Accelerate,
            GradientTolerance = options.GradientTolerance,
            Norm = options.Norm == NormKind.Euclidean ? "2" : "inf",
            MaxIterations = options.MaxIterations,
        };
    }

    public static string Describe(LineSearch search) =>
        search switch
        {
            WolfeSearch w => Invariant(
                $"{(w.Strong ? "strong-wolfe" : "wolfe")}:c1={w.C1},c2={w.C2},approximate={(w.Approximate ? "true" : "false")}"
            ),
            GrippoLucidiSearch g => Invariant($"grippo-lucidi:rho={g.Rho},delta={g.Delta}"),
            GradientArmijoSearch a => Invariant($"gradient-armijo:c1={a.C1},rho={a.Rho}"),
            ArmijoSearch a => Invariant($"armijo:c1={a.C1},rho={a.Rho}"),
            ExactSearch => "exact",
            FreshSearch fresh => Describe(fresh.Sample),
            _ => Registry.NameOf(search),
        };
}
