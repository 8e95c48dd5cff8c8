namespace HpcCG.Generators.Emission;

/// <summary>A vector type, as generated code names it and its helpers.</summary>
internal sealed record Width(string Name, string Library, string Type, string Helpers, string Lanes)
{
    public static readonly Width Widest = new(
        "512",
        "HpcIntrinsics::Vector512",
        "HpcIntrinsics::Vector512<double>",
        "Hpc::Simd512",
        "Hpc::Lanes512"
    )
    {
        Operations = "Hpc::WideLanes",
    };
    public static readonly Width Portable = new(
        "Portable",
        "HpcNumerics::Vector",
        "HpcNumerics::Vector<double>",
        "Hpc::SimdPortable",
        "Hpc::LanesPortable"
    );

    /// <summary>A value and its slope.</summary>
    public static readonly Width Dual = new("Dual", "HpcIntrinsics::Vector128", "HpcIntrinsics::Vector128<double>", "", "")
    {
        Operations = "Hpc::Duals",
    };

    public string Count => $"{Type}.Count";

    public string Method(string name) => $"{Library}.{(this == Portable && name == "Sqrt" ? "SquareRoot" : name)}";

    public string Zero => $"{Type}.Zero";

    /// <summary>The class that has the loop form's operations across lanes.</summary>
    public string Operations { get; private init; } = "Hpc::Lanes";

    public string IsNonZero(string vector) => $"~{Library}.Equals<double>({vector}, {Zero})";
}
