namespace HpcCG.Problems;

/// <summary>The test functions: those of Andrei (2008), and the others that HpcCG's five papers use.</summary>
public static class Catalog
{
    /// <summary>Every function, by family and then in the order declared.</summary>
    public static IReadOnlyList<IProblem> All { get; } =
    [
        .. typeof(Catalog)
            .Assembly.GetExportedTypes()
            .Where(type => type.IsValueType && type.IsAssignableTo(typeof(IProblem)))
            .OrderBy(type => type.Namespace, StringComparer.Ordinal)
            .ThenBy(type => type.MetadataToken)
            .Select(type => (IProblem)Activator.CreateInstance(type)!),
    ];

    private static Dictionary<string, IProblem> ById { get; } =
        All.ToDictionary(problem => problem.Info.Id, StringComparer.OrdinalIgnoreCase);

    /// <summary>The function with this id, in any letter case, or null.</summary>
    public static IProblem? Find(string id) => ById.GetValueOrDefault(id);

    /// <summary>The shape that a function shares with others, such as Stencils.</summary>
    public static string FamilyOf(IProblem problem) => problem.GetType().Namespace?.Split('.')[^1] ?? "";
}
