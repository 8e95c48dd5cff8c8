namespace HpcCG.CompilerServices;

/// <summary>What a pass does besides evaluating. The JIT compiles one loop for each mode that is used.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IMode
{
    static abstract Duties Duties { get; }
}

[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum Duties
{
    None = 0,

    /// <summary>Read x + alpha d in place of x.</summary>
    OnLine = 1,

    /// <summary>Take g.g, g.d and the largest element of the new gradient.</summary>
    Products = 2,
    ProductGY = 4,
    ProductYY = 8,

    /// <summary>The new direction has a part along the previous gradient.</summary>
    ThirdTerm = 16,

    /// <summary>Note which elements would be written, and write none.</summary>
    Footprint = 32,
}

internal readonly struct Plain : IMode
{
    public static Duties Duties => Duties.None;
}

internal readonly struct OnLine : IMode
{
    public static Duties Duties => Duties.OnLine;
}

internal readonly struct WithGG : IMode
{
    public static Duties Duties => Duties.OnLine | Duties.Products;
}

internal readonly struct WithGY : IMode
{
    public static Duties Duties => Duties.OnLine | Duties.Products | Duties.ProductGY;
}

internal readonly struct WithYY : IMode
{
    public static Duties Duties => Duties.OnLine | Duties.Products | Duties.ProductGY | Duties.ProductYY;
}

internal readonly struct WithThirdTerm : IMode
{
    public static Duties Duties => Duties.ThirdTerm;
}

internal readonly struct MarkingFootprint : IMode
{
    public static Duties Duties => Duties.Footprint;
}
