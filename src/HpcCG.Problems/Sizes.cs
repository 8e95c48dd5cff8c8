namespace HpcCG.Problems;

/// <summary>A rule on the number of variables.</summary>
/// <param name="Least">The smallest size.</param>
/// <param name="Multiple">Every size is a multiple of this.</param>
/// <param name="Most">The largest size.</param>
public sealed record Sizes(int Least, int Multiple = 1, int Most = int.MaxValue)
{
    /// <summary>Any size from this one on.</summary>
    public static Sizes AtLeast(int least) => new(least);

    /// <summary>Whole blocks of variables.</summary>
    public static Sizes MultipleOf(int block) => new(block, block);

    /// <summary>One size.</summary>
    public static Sizes Exactly(int size) => new(size, 1, size);

    /// <summary>Whether the rule allows a size.</summary>
    public bool Allows(int n) => n >= Least && n <= Most && n % Multiple == 0;

    /// <summary>The largest allowed size that is not above the given one, or else the smallest allowed.</summary>
    public int Nearest(int n) => Math.Clamp(n - (n % Multiple), Least, Most);

    /// <summary>The rule in words.</summary>
    public override string ToString() =>
        Least == Most ? $"exactly {Least}"
        : Multiple == 1 ? $"at least {Least}"
        : (Multiple == 2 ? "even" : $"a multiple of {Multiple}") + (Least > Multiple ? $" and at least {Least}" : "");
}
