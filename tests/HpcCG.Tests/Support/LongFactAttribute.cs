namespace HpcCG.Tests.Support;

/// <summary>A fact that is slow, and so runs only in CI.</summary>
public sealed class LongFactAttribute : FactAttribute
{
    public LongFactAttribute() => Skip = LongTheoryAttribute.IsInCi ? null : "It is slow. Set CI=true to run it.";
}
