using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Diagnostics;

/// <summary>Every diagnostic. Numbers are stable, and docs/objectives.md has a line for each.</summary>
internal static class Descriptors
{
    private const string Category = "HpcCG";

    public static readonly DiagnosticDescriptor NotPartial = new(
        "HPCCG001",
        "The type cannot be extended",
        "Generated code cannot be added to '{0}': declare it partial, and not static, file-local or a ref struct",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor MissingMethod = new(
        "HPCCG002",
        "The method to compile is missing",
        "The type needs {0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor NoSource = new(
        "HPCCG003",
        "A call cannot be differentiated",
        "'{0}' takes a value that depends on the variables, but has no source to differentiate: write it as a non-virtual method in this project, or implement IObjective by hand",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor WritesState = new(
        "HPCCG004",
        "The method changes state",
        "'{0}' outlives the call, so writing to it makes the method impure: use a local, or an array created inside the method",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor Recursion = new(
        "HPCCG005",
        "Recursion cannot be differentiated",
        "'{0}' is recursive: write it as a loop",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor Unsupported = new(
        "HPCCG006",
        "The construct is outside the language",
        "HpcCG cannot compile {0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor TooLarge = new(
        "HPCCG007",
        "The method is too large",
        "The method is beyond the generator's limits, as {0}: write repeated work as a loop",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor NotVectorised = new(
        "HPCCG008",
        "The gradient is scalar here",
        "The gradient is exact, but this part is not vectorised: {0}",
        Category,
        DiagnosticSeverity.Info,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor InternalFault = new(
        "HPCCG009",
        "The generator failed",
        "HpcCG failed on this type, which is a bug in HpcCG; please report it with the method's source: {0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );
}
