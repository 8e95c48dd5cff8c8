using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Diagnostics;

/// <summary>Every diagnostic. Numbers are stable, and the manual has a line for each.</summary>
internal static class Descriptors
{
    private const string Category = "HpcCG";
    private const string Manual = "docs/diagnostics.md#";

    public static readonly DiagnosticDescriptor NotPartial = new(
        "HPCCG001",
        "The type cannot be extended",
        "Generated code cannot be added to '{0}': declare it partial, and not file-local or a ref struct, nor static unless the attribute is on a method",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg001"
    );

    public static readonly DiagnosticDescriptor MissingMethod = new(
        "HPCCG002",
        "The method to compile is missing",
        "The declaration needs {0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg002"
    );

    public static readonly DiagnosticDescriptor NoSource = new(
        "HPCCG003",
        "A call cannot be differentiated",
        "'{0}' takes a value that depends on the variables, but cannot be inlined: write it as a non-virtual method in this project, or pass it only numbers{1}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg003"
    );

    public static readonly DiagnosticDescriptor WritesState = new(
        "HPCCG004",
        "The method changes state",
        "The method's value could depend on earlier calls, as {0}: use a local, or an array created inside the method{1}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg004"
    );

    public static readonly DiagnosticDescriptor Recursion = new(
        "HPCCG005",
        "This recursion cannot be differentiated",
        "'{0}' calls itself with another ref argument, struct or span of data each time: pass indices instead, or write it as a loop{1}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg005"
    );

    public static readonly DiagnosticDescriptor Unsupported = new(
        "HPCCG006",
        "The construct is outside the language",
        "HpcCG cannot compile {0}{1}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg006"
    );

    public static readonly DiagnosticDescriptor TooLarge = new(
        "HPCCG007",
        "The method is too large",
        "The method is beyond the generator's limits, as {0}: write repeated work as a loop{1}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg007"
    );

    public static readonly DiagnosticDescriptor NotVectorised = new(
        "HPCCG008",
        "The gradient is scalar here",
        "The gradient is exact, but this part is not vectorised: {0}",
        Category,
        DiagnosticSeverity.Info,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg008"
    );

    public static readonly DiagnosticDescriptor InternalFault = new(
        "HPCCG009",
        "The generator failed",
        "HpcCG failed on this type, which is a bug in HpcCG; please report it with the method's source: {0}{1}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg009"
    );

    public static readonly DiagnosticDescriptor NumericalSlope = new(
        "HPCCG010",
        "A call is differentiated numerically",
        "'{0}' cannot be inlined, so its derivatives are taken by differences, to about ten digits: declare them with [DerivativeOf] if you know them",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg010"
    );

    public static readonly DiagnosticDescriptor BatchRunsSingly = new(
        "HPCCG011",
        "A batch cannot run in lanes",
        "Problems of this type will be solved one at a time, as {0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg011"
    );

    public static readonly DiagnosticDescriptor OldLanguage = new(
        "HPCCG012",
        "The language version is too old",
        "The code that HpcCG generates for this project needs a newer C#: set <LangVersion>{0}</LangVersion> in the project file, or remove that setting",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg012"
    );

    public static readonly DiagnosticDescriptor CountDependsOnPoint = new(
        "HPCCG013",
        "The number of constraints depends on x",
        "The number of constraints that Constrain gives depends on x: give each at every point, and let only data decide which there are",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Manual + "hpccg013"
    );
}
