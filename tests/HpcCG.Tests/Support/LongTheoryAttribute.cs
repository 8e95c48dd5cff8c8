namespace HpcCG.Tests.Support;

/// <summary>A theory that takes minutes, and so runs only in CI.</summary>
public sealed class LongTheoryAttribute : TheoryAttribute
{
    public LongTheoryAttribute() => Skip = IsInCi ? null : "It takes minutes. Set CI=true to run it.";

    public static bool IsInCi => Environment.GetEnvironmentVariable("CI") == "true";
}
