using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Generators.Reading;

/// <summary>
/// Stands in for library methods with plain C# that computes the same, from the folder Models. A library's type is
/// known by its name alone. Its model is a class of that name, whose static methods take any receiver first.
/// </summary>
internal sealed class LibraryModels(MethodReader reader)
{
    private const string PathPrefix = "HpcCG model ";

    private static readonly string[] Namespaces = ["System.Numerics", "MathNet.Numerics", "HpcCG"];

    private static readonly string[] Texts =
    [
        .. typeof(LibraryModels)
            .Assembly.GetManifestResourceNames()
            .OrderBy(name => name, StringComparer.Ordinal)
            .Select(Load),
    ];

    private readonly Dictionary<IMethodSymbol, IMethodSymbol?> found = new(SymbolEqualityComparer.Default);

    private ReadingContext Context => reader.Context;

    /// <summary>The compilation is only read, so a model of a library that it lacks does no harm.</summary>
    public static Compilation AddTo(Compilation compilation, ParseOptions options) =>
        compilation.AddSyntaxTrees(
            Texts.Select((text, k) => CSharpSyntaxTree.ParseText(text, (CSharpParseOptions)options, PathPrefix + k))
        );

    public static bool Holds(SyntaxNode syntax) =>
        syntax.SyntaxTree.FilePath.StartsWith(PathPrefix, StringComparison.Ordinal);

    public bool Has(IMethodSymbol method) => Find(method) is not null;

    /// <summary>Null if the method has no model.</summary>
    public Value? TryInvoke(IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at)
    {
        if (Find(method) is not { } model)
        {
            return null;
        }

        Place[] operands = HasReceiver(method) ? [receiver!, .. arguments] : arguments;
        Place[] bound =
        [
            .. OperandTypes(method)
                .Zip(operands, (type, place) => (Type: type, Place: place))
                .Where(operand => ShapeOf(operand.Type).Length > 0)
                .Select(operand => new Fixed(Bind(reader.Storage.Load(operand.Place), operand.Type, at))),
        ];
        Context.ModelCall = Holds(at.Syntax) ? Context.ModelCall : at;
        try
        {
            return reader.Inliner.Inline(new Closure(model, reader.Sources.BodyOf(model), null), bound, at);
        }
        catch (RefusalException refusal)
            when (refusal.Finding.Site?.Path.StartsWith(PathPrefix, StringComparison.Ordinal) == true)
        {
            throw refusal.Finding.Descriptor.Id == Descriptors.WritesState.Id
                ? Refusals.Impure(at, "writes to something that outlives the call")
                : Refusals.Unsupported(at, "write this call as a loop");
        }
    }

    private static string Load(string resource)
    {
        using StreamReader text = new(typeof(LibraryModels).Assembly.GetManifestResourceStream(resource)!);
        return text.ReadToEnd();
    }

    private static bool HasReceiver(IMethodSymbol method) =>
        !method.IsStatic && method.MethodKind != MethodKind.Constructor;

    private static IEnumerable<ITypeSymbol> OperandTypes(IMethodSymbol method) =>
        method
            .Parameters.Select(parameter => parameter.Type)
            .Prepend(method.ContainingType)
            .Skip(HasReceiver(method) ? 0 : 1);

    /// <summary>What a model's parameter must be to take this one. A builder, and an option that only affects speed, are left out.</summary>
    private static string ShapeOf(ITypeSymbol type) =>
        type switch
        {
            { SpecialType: SpecialType.System_Double or SpecialType.System_Single } => "number",
            { Name: "VectorBuilder" or "MatrixBuilder" or "Zeros" } => "",
            INamedTypeSymbol { DelegateInvokeMethod: { } function } =>
                $"function {string.Join(" ", function.Parameters.Select(parameter => ShapeOf(parameter.Type)))}",
            _ when type is IArrayTypeSymbol { Rank: 2 } || type.IsMathNet("Matrix`1") => "matrix",
            _ when Types.ItemOf(type) is { } item && ShapeOf(item) == "number" => "vector",
            _ => type.Name,
        };

    private Value Bind(Value value, ITypeSymbol type, IOperation at) =>
        ShapeOf(type) is not ("vector" or "matrix") ? value
        : value is Scalar data ? reader.Collections.ViewOf(data.Node, Context.Resolve(type))
        : reader.Collections.AsView(value, at);

    private IMethodSymbol? Find(IMethodSymbol method)
    {
        if (!Context.Assumptions.UsesModels || !method.DeclaringSyntaxReferences.IsEmpty)
        {
            return null;
        }

        return found.TryGetValue(method, out IMethodSymbol? model) ? model : found[method] = Match(method);
    }

    private IMethodSymbol? Match(IMethodSymbol method)
    {
        string space = method.ContainingNamespace?.ToDisplayString() ?? "";
        bool isOfNumbers = method
            .TypeArguments.Concat(method.ContainingType.TypeArguments)
            .All(type => ShapeOf(Context.Resolve(type)) == "number");
        if (
            !Namespaces.Any(known => space.StartsWith(known, StringComparison.Ordinal))
            || !isOfNumbers
            || method.ContainingType.Is("System.Numerics.Vector`1")
        )
        {
            return null;
        }

        // Math.NET's dense types repeat the operators of the generic types, two classes up.
        string name =
            method.MethodKind == MethodKind.Constructor ? "New" : method.Name.Replace("op_", "").Replace("get_", "");
        string[] shapes =
        [
            .. OperandTypes(method).Select(type => ShapeOf(Context.Resolve(type))).Where(shape => shape.Length > 0),
        ];
        return new[] { method.ContainingType, method.ContainingType.BaseType?.BaseType }
            .SelectMany(type =>
                Context.Compilation.GetTypeByMetadataName($"HpcCG.Models.{type?.Name}Model")?.GetMembers(name) ?? []
            )
            .OfType<IMethodSymbol>()
            .FirstOrDefault(model =>
                model.Parameters.Select(parameter => ShapeOf(parameter.Type)).SequenceEqual(shapes)
            );
    }
}
