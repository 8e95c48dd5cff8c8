using System.Reflection;
using HpcCG.Harness.Naming;

namespace HpcCG.Harness;

/// <summary>Finds problems, methods and line searches by name: the built-in ones, and those of the user's own code.</summary>
public sealed class Registry
{
    private static readonly NamedFactory[] Searches =
    [
        new("strong-wolfe", typeof(WolfeSearch)),
        new("wolfe", typeof(WolfeSearch), "strong=false,c2=0.9"),
        new("exact", typeof(ExactSearch)),
        new("armijo", typeof(ArmijoSearch)),
        new("gradient-armijo", typeof(GradientArmijoSearch)),
        new("grippo-lucidi", typeof(GrippoLucidiSearch)),
    ];

    private readonly NamedFactory[] methods;
    private readonly NamedFactory[] searches;
    private readonly Dictionary<string, IProblem> ownProblems = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Looks through the built-in types, and through an assembly such as <see cref="UserCode"/> makes.</summary>
    /// <exception cref="InputException">Two formulas have the same name.</exception>
    public Registry(Assembly? own = null)
    {
        Type[] ownTypes = own?.GetTypes() ?? [];
        NamedFactory[] ownMethods = MethodsIn(ownTypes);
        methods =
        [
            .. MethodsIn(typeof(IMethod).Assembly.GetExportedTypes())
                .OrderBy(factory => factory.Name, StringComparer.Ordinal),
            .. ownMethods,
        ];
        searches = [.. Searches, .. RecipesFor<LineSearch>(ownTypes)];
        OwnMethods = [.. ownMethods.Select(factory => factory.Name)];
        if (
            methods
                .GroupBy(factory => factory.Name, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(same => same.Count() > 1) is
            { } clash
        )
        {
            throw new InputException($"Two methods are called '{clash.Key}'. Give your formula another name.");
        }

        foreach (NamedFactory factory in RecipesFor<IObjective>(ownTypes))
        {
            var objective = (IObjective)factory.Make();
            IProblem problem =
                objective as IProblem
                ?? new UndescribedProblem(objective, new ProblemInfo(factory.Name, Sizes.AtLeast(1), Start.Repeat(0)));
            ownProblems[problem.Info.Id] = ownProblems[factory.Type.Name] = problem;
        }
    }

    /// <summary>The names of the user's own formulas.</summary>
    public IReadOnlyList<string> OwnMethods { get; }

    /// <summary>The user's own objectives. One that is not an <see cref="IProblem"/> is named after its type, and starts from zero.</summary>
    public IEnumerable<IProblem> OwnProblems => ownProblems.Values.Distinct();

    /// <summary>Each method, with its parameters and their defaults.</summary>
    public IEnumerable<(string Name, string Type, string Parameters)> Methods =>
        methods.Select(factory => (factory.Name, factory.Type.Name, factory.Defaults));

    /// <summary>Each line search, with its parameters and their defaults.</summary>
    public IEnumerable<(string Name, string Type, string Parameters)> LineSearches =>
        searches.Select(factory => (factory.Name, factory.Type.Name, factory.Defaults));

    /// <summary>The method that text such as <c>nmls:t=0.1</c> names.</summary>
    public IMethod Method(string text) => NamedFactory.Make<IMethod>("method", text.Trim(), methods);

    /// <summary>The search that text such as <c>grippo-lucidi:rho=0.25</c> names.</summary>
    public LineSearch LineSearch(string text) => NamedFactory.Make<LineSearch>("line search", text.Trim(), searches);

    /// <summary>The problem with an id. The user's own comes first.</summary>
    public IProblem Problem(string id) =>
        ownProblems.GetValueOrDefault(id)
        ?? Catalog.Find(id)
        ?? throw Spelling.Unknown("problem", id, OwnProblems.Concat(Catalog.All).Select(problem => problem.Info.Id));

    private static IEnumerable<NamedFactory> RecipesFor<T>(Type[] types) =>
        types
            .Where(type => type.IsAssignableTo(typeof(T)))
            .Select(type => new NamedFactory(Spelling.Kebab(type.Name), type))
            .Where(factory => factory.CanMake);

    private static NamedFactory[] MethodsIn(Type[] types) =>
        [.. RecipesFor<IMethod>(types).Select(factory => factory with { Name = ((IMethod)factory.Make()).Name })];
}

/// <summary>An objective with a made-up description. A solve must be given the objective itself, or it would not be fused.</summary>
internal sealed record UndescribedProblem(IObjective Objective, ProblemInfo Info) : IProblem
{
    public double Value(ReadOnlySpan<double> x) => Objective.Value(x);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient) =>
        Objective.ValueAndGradient(x, gradient);
}
