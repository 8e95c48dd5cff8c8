using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Generators.Reading;

/// <summary>
/// The plain C# of the folder LibraryModels, which computes what library methods do. A type's model is a class of its name, whose
/// public static methods take any receiver first. They are compiled apart from the user's source, whose names cannot reach them.
/// </summary>
internal sealed class ModelCatalog
{
    public const string PathPrefix = "HpcCG model ";

    /// <summary>The namespaces that have models, each with the start of the names of the assemblies that may declare it.</summary>
    private static readonly Dictionary<string, string> Libraries = new()
    {
        ["System.Numerics"] = "System.",
        ["System.Numerics.Tensors"] = "System.",
        ["MathNet.Numerics"] = "MathNet.Numerics",
        ["MathNet.Numerics.Distributions"] = "MathNet.Numerics",
        ["MathNet.Numerics.LinearAlgebra"] = "MathNet.Numerics",
        ["MathNet.Numerics.LinearAlgebra.Double"] = "MathNet.Numerics",
        ["MathNet.Numerics.LinearAlgebra.Single"] = "MathNet.Numerics",
        ["MathNet.Numerics.LinearAlgebra.Factorization"] = "MathNet.Numerics",
        ["MathNet.Numerics.OdeSolvers"] = "MathNet.Numerics",
        ["System"] = "System.",
        ["HpcCG"] = "HpcCG",
    };

    private static readonly Lazy<SyntaxTree[]> Trees = new(() =>
        [
            .. typeof(ModelCatalog)
                .Assembly.GetManifestResourceNames()
                .OrderBy(name => name, StringComparer.Ordinal)
                .Select((name, k) => CSharpSyntaxTree.ParseText(Load(name), path: PathPrefix + k)),
        ]
    );

    private static readonly ConditionalWeakTable<Compilation, ModelCatalog> Catalogs = new();

    // It shares the user's references, and so their symbols. It is only read, so a model of a library that they lack does no harm.
    private ModelCatalog(Compilation user) =>
        Compilation = user.RemoveAllSyntaxTrees()
            .WithOptions(user.Options.WithOverflowChecks(false))
            .AddSyntaxTrees(Trees.Value);

    public Compilation Compilation { get; }

    public static ModelCatalog For(Compilation user) => Catalogs.GetValue(user, static user => new ModelCatalog(user));

    public static bool Holds(SyntaxNode syntax) =>
        syntax.SyntaxTree.FilePath.StartsWith(PathPrefix, StringComparison.Ordinal);

    public static bool Holds(ISymbol symbol) =>
        symbol.DeclaringSyntaxReferences is [var source, ..] && Trees.Value.Contains(source.SyntaxTree);

    public static bool HasReceiver(IMethodSymbol method) =>
        !method.IsStatic && method.MethodKind != MethodKind.Constructor;

    public static IEnumerable<ITypeSymbol> OperandTypes(IMethodSymbol method) =>
        method
            .Parameters.Select(parameter => parameter.Type)
            .Prepend(method.ContainingType)
            .Skip(HasReceiver(method) ? 0 : 1);

    /// <summary>What a model's parameter must be to take this one. A builder, and an option that only affects speed, are left out.</summary>
    public static string ShapeOf(ITypeSymbol type) =>
        type switch
        {
            { SpecialType: SpecialType.System_Double or SpecialType.System_Single } => "number",
            { Name: "VectorBuilder" or "MatrixBuilder" or "Zeros" or "QRMethod" } => "",
            INamedTypeSymbol { DelegateInvokeMethod: { } function } =>
                $"function {string.Join(" ", function.Parameters.Select(parameter => ShapeOf(parameter.Type)))}",
            _ when type is IArrayTypeSymbol { Rank: 2 } || type.IsMathNet("Matrix`1") || IsFactorisation(type) =>
                "matrix",
            _ when Types.ItemOf(type) is { } item && ShapeOf(item) == "number" => "vector",
            _ => type.Name,
        };

    /// <summary>A model holds one as a matrix.</summary>
    public static bool IsFactorisation(ITypeSymbol type) =>
        type.Name is "Cholesky" or "LU" or "QR" && type.IsMathNet($"Factorization.{type.Name}`1");

    /// <summary>The model of a method, or null.</summary>
    /// <param name="method">The library's method.</param>
    /// <param name="resolve">Fills in the type arguments of the calls that led to it.</param>
    /// <param name="goesFurther">Whether to look among the further models too.</param>
    public IMethodSymbol? Find(IMethodSymbol method, Func<ITypeSymbol, ITypeSymbol> resolve, bool goesFurther)
    {
        bool isOfNumbers = method
            .TypeArguments.Concat(method.ContainingType.TypeArguments)
            .All(type => ShapeOf(resolve(type)) == "number");
        if (!IsOfLibrary(method) || !isOfNumbers || method.ContainingType.Is("System.Numerics.Vector`1"))
        {
            return null;
        }

        string name =
            method.MethodKind == MethodKind.Constructor ? "New" : method.Name.Replace("op_", "").Replace("get_", "");
        string[] shapes =
        [
            .. OperandTypes(method).Select(type => ShapeOf(resolve(type))).Where(shape => shape.Length > 0),
        ];

        // Math.NET's dense types repeat the operators of the generic types, two classes up.
        return new[] { method.ContainingType, method.ContainingType.BaseType?.BaseType }
            .SelectMany(type => goesFurther ? [type?.Name, $"Further.{type?.Name}"] : new[] { type?.Name })
            .SelectMany(type =>
                Compilation.Assembly.GetTypeByMetadataName($"HpcCG.Models.{type}Model")?.GetMembers(name) ?? []
            )
            .OfType<IMethodSymbol>()
            .FirstOrDefault(model =>
                model.DeclaredAccessibility == Accessibility.Public
                && model.Parameters.Select(parameter => ShapeOf(parameter.Type)).SequenceEqual(shapes)
            );
    }

    private static bool IsOfLibrary(IMethodSymbol method) =>
        method.DeclaringSyntaxReferences.IsEmpty
        && Libraries.TryGetValue(method.ContainingNamespace?.ToDisplayString() ?? "", out string? assembly)
        && method.ContainingAssembly.Name.StartsWith(assembly, StringComparison.Ordinal);

    private static string Load(string resource)
    {
        using StreamReader text = new(typeof(ModelCatalog).Assembly.GetManifestResourceStream(resource)!);
        return text.ReadToEnd();
    }
}
