using System.Collections.Concurrent;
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

    /// <summary>Published searches and methods that users may well have declared themselves. Their own then has the name.</summary>
    private static readonly NamedFactory[] BaselineSearches =
    [
        new("gll", typeof(GrippoLamparielloLucidiSearch)),
        new("zhang-hager", typeof(ZhangHagerSearch)),
        new("dai-kou", typeof(DaiKouSearch)),
        new("hager-zhang", typeof(HagerZhangSearch)),
    ];
    private static readonly string[] BaselineMethods = ["abb-min", "bb", "diagonal-bfgs", "l-cg", "multi-step", "smcg"];

    private readonly Type[] ownTypes;
    private readonly NamedFactory[] methods;
    private readonly NamedFactory[] searches;
    private readonly Dictionary<string, IProblem> ownProblems = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Every objective of the user's, even one that cannot be made for want of default arguments.</summary>
    private readonly NamedFactory[] ownObjectives;

    /// <summary>Looks through the built-in types, and through an assembly such as <see cref="UserCode"/> makes.</summary>
    /// <exception cref="InputException">Two formulas have the same name.</exception>
    public Registry(Assembly? own = null)
    {
        ownTypes = own?.GetTypes() ?? [];
        NamedFactory[] ownMethods = MethodsIn(ownTypes);
        methods =
        [
            .. MethodsIn(typeof(IMethod).Assembly.GetExportedTypes())
                .Where(factory => !(BaselineMethods.Contains(factory.Name) && factory.IsNamedIn(ownMethods)))
                .OrderBy(factory => factory.Name, StringComparer.Ordinal),
            .. ownMethods,
        ];
        NamedFactory[] ownSearches = [.. RecipesFor<LineSearch>(ownTypes)];
        searches = [.. Searches, .. BaselineSearches.Where(factory => !factory.IsNamedIn(ownSearches)), .. ownSearches];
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

        ownObjectives =
        [
            .. ownTypes
                .Where(type => type.IsAssignableTo(typeof(IObjective)))
                .Select(type => new NamedFactory(Spelling.Kebab(type.Name), type)),
        ];
        foreach (NamedFactory factory in ownObjectives.Where(factory => factory.CanMake))
        {
            IProblem problem = Describe((IObjective)factory.Make(), factory.Name);
            ownProblems[problem.Info.Id] = problem;
            ownProblems[factory.Type.Name] = problem;
        }
    }

    /// <summary>A folder of SIF files, whose problems come before the catalogue's.</summary>
    public SifFolder? Sif { get; init; }

    /// <summary>The source of the user's own code, where that is known.</summary>
    internal SourceFingerprints? Source { get; init; }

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

    /// <summary>The problem with an id. The user's own comes first, and may have parameters, as in <c>chain:stiffness=10</c>.</summary>
    public IProblem Problem(string id) =>
        ownProblems.GetValueOrDefault(id)
        ?? (ownProblems.ContainsKey(id.Split(':')[0].Trim()) ? null : Sif?.Find(id))
        ?? Catalog.Find(id)
        ?? MakeOwnProblem(id);

    /// <summary>The problem with an id. For a SIF file with no parameters given, any n chooses among the sizes that it lists.</summary>
    internal IProblem Problem(string id, int? n) =>
        Problem(ownProblems.ContainsKey(id) ? id : Sif?.IdNear(id, n) ?? id);

    /// <summary>A search of the user's that has fields may keep state in them, so each solve gets a new one.</summary>
    internal LineSearch SearchForManySolves(string text)
    {
        Func<LineSearch> make = NamedFactory.Recipe<LineSearch>("line search", text.Trim(), searches);
        LineSearch search = make();
        return FreshSearch.MayKeepState(search.GetType()) ? new FreshSearch(make) : search;
    }

    /// <summary>A hash of the code or file behind a method, a search or a problem. It is empty for what is built in.</summary>
    internal string FingerprintOf(object? part) =>
        part switch
        {
            WrappedProblem wrapped => wrapped.Fingerprint ?? FingerprintOf(wrapped.Objective),
            FreshSearch fresh => FingerprintOf(fresh.Sample),
            not null when ownTypes.Contains(part.GetType()) => Source?.Of(part.GetType()) ?? "",
            _ => "",
        };

    /// <summary>Compiles problems side by side, so that none is compiled while another is timed. A fault waits for its problem's turn.</summary>
    internal void Prepare(
        IReadOnlyCollection<string> ids,
        Action<int, int>? progress = null,
        CancellationToken cancellation = default
    )
    {
        int done = 0;
        Lock reporting = new();
        ids = [.. ids.Where(id => Sif?.FindSource(id.Split(':')[0]) is not null)];
        Parallel.ForEach(
            Partitioner.Create(ids, EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions
            {
                CancellationToken = cancellation,
                MaxDegreeOfParallelism = Environment.ProcessorCount,
            },
            id =>
            {
                try
                {
                    SingleSolve.ObjectiveOf(Problem(id));
                }
                catch (InputException)
                {
                    // It becomes a row.
                }

                lock (reporting)
                {
                    progress?.Invoke(++done, ids.Count);
                }
            }
        );
    }

    /// <summary>The name of a search, without its parameters.</summary>
    internal static string NameOf(LineSearch search) =>
        BaselineSearches.FirstOrDefault(factory => factory.Type == search.GetType())?.Name
        ?? Spelling.Kebab(search.GetType().Name);

    /// <summary>The methods in a list such as <c>hs,nmls:t=0.1,power=2,fr</c>, where commas also part a method's parameters.</summary>
    internal IEnumerable<string> SplitMethods(string list)
    {
        List<string> found = [];
        foreach (string part in OwnMethods.Contains(list.Trim()) ? [list] : list.Split(','))
        {
            bool isParameter =
                found is [.., var last]
                && last.Contains(':')
                && (part.Split(':', '@')[0].Contains('=') || part is [>= '0' and <= '9', ..]);
            if (isParameter)
            {
                found[^1] += "," + part;
            }
            else
            {
                found.Add(part.Trim());
            }
        }

        return found;
    }

    private static IProblem Describe(IObjective objective, string name) =>
        objective as IProblem
        ?? new WrappedProblem(() => objective, new ProblemInfo(name, Sizes.AtLeast(1), Start.Repeat(0)));

    private WrappedProblem MakeOwnProblem(string text)
    {
        string[] parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        IProblem? plain = ownProblems.GetValueOrDefault(parts[0]);
        Type? type = plain is null ? null : SingleSolve.ObjectiveOf(plain).GetType();
        NamedFactory factory =
            ownObjectives.FirstOrDefault(own => own.Type == type || own.Name == Spelling.Kebab(parts[0]))
            ?? throw (
                Catalog.Find(parts[0]) is null
                    ? Spelling.Unknown(
                        "problem",
                        parts[0],
                        Sif?.Names ?? OwnProblems.Concat(Catalog.All).Select(problem => problem.Info.Id)
                    )
                    : new InputException($"{parts[0]} has no parameters.")
            );
        if (plain is null)
        {
            throw new InputException(
                $"{factory.Name} cannot be made by name. Give each parameter of its constructor a default, and set them as in {factory.Name}:name=value."
            );
        }

        // The parameters are part of the id, or two rows of a suite would be one case.
        var objective = (IObjective)factory.Make(parts[1]);
        return new WrappedProblem(() => objective, Describe(objective, text).Info with { Id = text });
    }

    private static IEnumerable<NamedFactory> RecipesFor<T>(Type[] types) =>
        types
            .Where(type => type.IsAssignableTo(typeof(T)))
            .Select(type => new NamedFactory(Spelling.Kebab(type.Name), type))
            .Where(factory => factory.CanMake);

    private static NamedFactory[] MethodsIn(Type[] types) =>
        [.. RecipesFor<IMethod>(types).Select(factory => factory with { Name = ((IMethod)factory.Make()).Name })];
}
