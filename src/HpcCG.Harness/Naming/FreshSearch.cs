using System.Reflection;

namespace HpcCG.Harness.Naming;

/// <summary>Gives each solve a new search, so that what one leaves in its fields cannot reach the next.</summary>
internal sealed class FreshSearch(Func<LineSearch> make) : LineSearch<FreshSearch.Slot>
{
    public LineSearch Sample { get; } = make();

    public override FirstStep DefaultFirstStep => Sample.DefaultFirstStep;

    public override bool MayGoUphill => Sample.MayGoUphill;

    public static bool MayKeepState(Type type) =>
        type.Assembly != typeof(LineSearch).Assembly
        && (
            type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic).Length > 0
            || MayKeepState(type.BaseType!)
        );

    protected override double Search(Line line, double firstStep, ref Slot memory) =>
        (memory.Search ??= make()).Search(line, firstStep);

    internal struct Slot
    {
        public LineSearch? Search;
    }
}
