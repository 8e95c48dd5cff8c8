using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>
/// Finds calls that may change an object which the method also reads, as in sorting a copy of its data. Kernels move,
/// repeat and drop calls, so a method with such a call must run exactly as it is written.
/// </summary>
internal sealed class Mutations
{
    private static readonly HashSet<string> ReadingMethods =
    [
        "AsMemory",
        "AsReadOnly",
        "AsSpan",
        "BinarySearch",
        "Clone",
        "Contains",
        "ContainsKey",
        "ContainsValue",
        "Equals",
        "Exists",
        "Find",
        "FindIndex",
        "GetHashCode",
        "GetLength",
        "GetLowerBound",
        "GetRange",
        "GetUpperBound",
        "GetValueOrDefault",
        "IndexOf",
        "LastIndexOf",
        "Peek",
        "ToArray",
        "ToString",
    ];

    // The formats of the calls that may return a new object.
    private readonly HashSet<string> creations = [];
    private readonly List<(Node[] Operands, Site Site)> suspects = [];
    private Site? certain;

    public static bool TakesCollection(IMethodSymbol method) =>
        method
            .Parameters.Select(parameter => parameter.Type)
            .Concat(method.IsStatic ? [] : [method.ContainingType])
            .Any(IsCollection);

    /// <summary>Notes a call that is not inlined.</summary>
    public void Note(IMethodSymbol method, Node call, bool isResultUsed, Site site)
    {
        if (method.MethodKind == MethodKind.PropertyGet)
        {
            return;
        }

        if (
            call.Kind == Kind.Other
            && method.ReturnType.SpecialType != SpecialType.System_String
            && !method.ReturnType.IsUnmanagedType
        )
        {
            creations.Add(call.Text);
        }

        if (!OnlyReads(method))
        {
            suspects.Add((call.Args, site));
            certain ??= !isResultUsed && TakesCollection(method) ? site : null;
        }
    }

    /// <summary>The first call that may change an object, or null.</summary>
    public Site? Find(List<Statement> body)
    {
        if (certain is not null || creations.Count == 0)
        {
            return certain;
        }

        HashSet<Variable> holders = [];
        bool IsNewObject(Node value) =>
            Walk.Reachable([value], node => node.Kind == Kind.Other)
                .Any(node =>
                    node.Kind == Kind.Other
                    && (
                        node.Op == Op.Call
                            ? creations.Contains(node.Text)
                            : node.Op == Op.Variable && holders.Contains(node.Variable!)
                    )
                );

        Assign[] assignments =
        [
            .. Statement.Flatten(body).OfType<Assign>().Where(assignment => assignment.Target.Kind == Kind.Other),
        ];
        int known;
        do
        {
            known = holders.Count;
            holders.UnionWith(
                assignments.Where(assignment => IsNewObject(assignment.Value)).Select(assignment => assignment.Target)
            );
        } while (holders.Count > known);

        return suspects.FirstOrDefault(suspect => suspect.Operands.Any(IsNewObject)).Site;
    }

    private static bool OnlyReads(IMethodSymbol method) =>
        method.ContainingType.Is("System.Linq.Enumerable")
        || method.Name.StartsWith("ThrowIf", StringComparison.Ordinal)
        || (method.DeclaringSyntaxReferences.IsEmpty && ReadingMethods.Contains(method.Name));

    private static bool IsCollection(ITypeSymbol type) =>
        type.SpecialType != SpecialType.System_String
        && (
            type is IArrayTypeSymbol
            || type.AllInterfaces.Any(face => face.SpecialType == SpecialType.System_Collections_IEnumerable)
        );
}
