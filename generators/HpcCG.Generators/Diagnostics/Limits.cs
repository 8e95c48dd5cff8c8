namespace HpcCG.Generators.Diagnostics;

/// <summary>Bounds on the generator's work, so that a runaway declaration is refused instead of hanging a build.</summary>
internal static class Limits
{
    public const int InliningDepth = 64;
    public const int LoopDepth = 10;
    public const int Operations = 50_000;
    public const int DerivedNodes = 500_000;

    public static Finding TooLarge(Site? site) =>
        new(
            Descriptors.TooLarge,
            site,
            $"it has more than {Operations} operations after inlining, or {DerivedNodes} with its derivatives"
        );
}
