using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>Which of a procedure's arrays each access may reach, and what depends on x, whatever the order of its statements.</summary>
/// <remarks>An array is known by the variable to which its allocation assigns its offset.</remarks>
internal sealed class ScratchUse
{
    private readonly Statement[] statements;
    private readonly Node[] results;
    private readonly ILookup<Variable, Assign> definitions;
    private readonly Dictionary<Node, Variable[]> reached = [];

    public ScratchUse(Procedure procedure)
    {
        statements = [.. Statement.Flatten(procedure.Body)];
        results = procedure.Results;
        definitions = statements.OfType<Assign>().ToLookup(assignment => assignment.Target);
    }

    /// <summary>The variables and the arrays that may hold something with a derivative.</summary>
    private HashSet<Variable> Active => field ??= FindActive();

    /// <summary>The arrays that a load of scratch may reach. An offset that was itself stored could be that of any.</summary>
    public Variable[] ArraysOf(Node load)
    {
        if (!reached.TryGetValue(load[1], out Variable[]? arrays))
        {
            arrays = [.. FollowOffset(load[1])];
            arrays = arrays.Length > 0 ? arrays : [.. statements.OfType<Allocate>().Select(array => array.Target)];
            reached[load[1]] = arrays;
        }

        return arrays;
    }

    public IEnumerable<Store> StoresTo(Variable array) =>
        statements.OfType<Store>().Where(store => ArraysOf(store.Element).Contains(array));

    /// <summary>Whether a store may change an array after the one that fills it: by its own offset, or by one that was stored.</summary>
    public bool MayChange(Variable array) =>
        statements
            .OfType<Store>()
            .Count(store =>
                FollowOffset(store.Element[1]).Contains(array)
                || (store.Value.Op == Op.ToReal && FollowOffset(store.Value[0]).Contains(array))
            ) > 1;

    /// <summary>Whether it may have a derivative, given which variables and arrays may. A node's own flag takes any array to.</summary>
    public bool MayBeActive(Node value, Func<Variable, bool> isActive) =>
        ReadsPoint(value) || SourcesOf(value).Any(isActive);

    /// <summary>
    /// Whether each store after an array's first filling adds something of x to an element, and the array is read only then.
    /// If it outlives the call, each call builds on the last.
    /// </summary>
    public bool OnlyAccumulates(Variable array)
    {
        Store[] stores = [.. StoresTo(array).Skip(1)];
        if (stores.Length == 0 || !stores.All(AddsToItsElement))
        {
            return false;
        }

        bool Reads(Node value) => SourcesOf(value).Contains(array);
        int firstRead = Array.FindIndex(statements, statement => statement is Assign copy && Reads(copy.Value));
        return firstRead < 0 ? results.Any(Reads) : firstRead > Array.IndexOf(statements, stores[stores.Length - 1]);
    }

    /// <summary>The parts of a value that its derivative passes through.</summary>
    private static List<Node> DifferentiableParts(Node value) =>
        Walk.Reachable(
            [value],
            node =>
                node is { Kind: Kind.Real, Op: not Op.Load }
                && !(node.Op == Op.Function && MathFunctions.Get(node.Text).Partials is null)
        );

    private static bool ReadsPoint(Node value) => DifferentiableParts(value).Any(node => node.IsLoadOf(Arrays.Point));

    private bool AddsToItsElement(Store store) =>
        ArraysOf(store.Element).Length == 1
        && store.Value.Op is Op.Add or Op.Subtract
        && store.Value.Args.Contains(store.Element)
        && store.Value.Args.Any(arg => arg != store.Element && MayBeActive(arg, Active.Contains));

    private IEnumerable<Variable> SourcesOf(Node value) =>
        DifferentiableParts(value)
            .SelectMany(node =>
                node is { Op: Op.Variable, Kind: Kind.Real } ? [node.Variable!]
                : node.IsLoadOf(Arrays.Scratch) ? ArraysOf(node)
                : []
            );

    private HashSet<Variable> FindActive()
    {
        (Node Value, Variable Target)[] writes =
        [
            .. statements.OfType<Assign>().Where(a => a.Target.Kind == Kind.Real).Select(a => (a.Value, a.Target)),
            .. statements.OfType<Store>().SelectMany(s => ArraysOf(s.Element).Select(array => (s.Value, array))),
        ];
        ILookup<Variable, Variable> feeds = writes
            .SelectMany(write => SourcesOf(write.Value).Select(source => (source, write.Target)))
            .ToLookup(edge => edge.source, edge => edge.Target);
        return Walk.Closure(
            writes.Where(write => ReadsPoint(write.Value)).Select(write => write.Target),
            v => feeds[v]
        );
    }

    private IEnumerable<Variable> FollowOffset(Node address)
    {
        static IEnumerable<Variable> Offsets(Node sum) =>
            Walk.Reachable([sum], node => node.Op == Op.Linear).Select(node => node.Variable).OfType<Variable>();
        return Walk.Closure(
                Offsets(address),
                v => definitions[v].Where(d => d is not Allocate).SelectMany(d => Offsets(d.Value))
            )
            .Where(variable => definitions[variable].Any(definition => definition is Allocate));
    }
}
