namespace HpcCG.Generators.Emission;

/// <summary>A vector type, as generated code names it and its helpers.</summary>
/// <param name="Name">What a kernel for it is called after.</param>
/// <param name="Library">The class that has its arithmetic.</param>
/// <param name="Type">The type, or the alias that <see cref="TypeWriter"/> gives it.</param>
/// <param name="Helpers">The runtime's class that has its loads, shuffles and math functions.</param>
/// <param name="Lanes">The runtime's wrapper for it.</param>
internal sealed record Width(string Name, string Library, string Type, string Helpers, string Lanes)
{
    public static readonly Width Widest = new(
        "512",
        "HpcIntrinsics::Vector512",
        "HpcCGVector512",
        "Hpc::Simd512",
        "Hpc::Lanes512"
    )
    {
        Operations = "Hpc::WideLanes",
    };

    public static readonly Width Portable = new(
        "Portable",
        "HpcNumerics::Vector",
        "HpcCGVector",
        "Hpc::SimdPortable",
        "Hpc::LanesPortable"
    );

    /// <summary>A value and its slope.</summary>
    public static readonly Width Dual = new("Dual", "HpcIntrinsics::Vector128", "HpcCGDual", "", "")
    {
        Operations = "Hpc::Duals",
    };

    /// <summary>Either of the first two, as a type parameter.</summary>
    public static readonly Width Any = new(
        "",
        "Hpc::Simd<HpcCGLanes>",
        "HpcCGLanes",
        "Hpc::Simd<HpcCGLanes>",
        "HpcCGLanes"
    );

    /// <summary>The class that has the loop form's operations across lanes.</summary>
    public string Operations { get; private init; } = "Hpc::Lanes";

    public string Count => $"{Type}.Count";

    public string Zero => this == Any ? $"default({Type})" : $"{Type}.Zero";

    public string Method(string name) => $"{Library}.{(this == Portable && name == "Sqrt" ? "SquareRoot" : name)}";

    /// <summary>Naming the type argument spares the compiler some fifty overloads, which is much of a build's time.</summary>
    public string Generic(string name) => $"{Library}.{name}{(this == Any ? "" : "<double>")}";

    public string Create(string number) => $"{Generic("Create")}({number}{(this == Any ? ", pass" : "")})";

    /// <summary>A vector as the runtime's wrapper.</summary>
    public string Wrap(string vector) => this == Any ? vector : $"new({vector})";

    public string IsNonZero(string vector) => $"~{Generic("Equals")}({vector}, {Zero})";
}
