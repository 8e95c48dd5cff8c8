using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// Runs a procedure on symbols, so that each variable becomes one expression: a branch a selection, a loop a sum.
/// What has no such form becomes an opaque node that says why.
/// </summary>
internal sealed partial class SymbolicEvaluator
{
    private const int StepLimit = 40 * Limits.Operations;

    private readonly Graph graph;
    private readonly Bindings values = new();

    // Counting throws lets them pass through branches and loops as any other sum does.
    private readonly Variable throws;
    private readonly List<Node> effects = [];
    private readonly OpenLoops loops;
    private readonly Records records;
    private readonly ScratchMemory scratch;
    private Node path;
    private Node pathInLoop;
    private Node loopsRun;
    private int steps;

    public SymbolicEvaluator(Graph graph)
    {
        this.graph = graph;
        loops = new OpenLoops(graph);
        records = new Records(graph, loops);
        scratch = new ScratchMemory(graph, values, loops, records);
        path = graph.True;
        pathInLoop = graph.True;
        loopsRun = graph.True;
        throws = graph.NewVariable("", Kind.Real);
        values[throws] = graph.Zero;
    }

    /// <summary>Whether a loop may keep the history of what it carries. A formula has no memory for that.</summary>
    public bool KeepsHistories { get; init; }

    /// <summary>Positive where the user's method throws.</summary>
    public Node Throws => values[throws]!;

    /// <summary>The calls that return nothing, each with its guard.</summary>
    public IReadOnlyList<Node> Effects => effects;

    /// <summary>Whether a fault may appear at one point and not at another.</summary>
    public bool FaultsDependOnPoint { get; private set; }

    private int Level => loops.Depth;

    public Node[] Run(Procedure procedure)
    {
        Execute(procedure.Body);
        Node[] results = [.. procedure.Results.Select(Evaluate)];
        FaultsDependOnPoint |= Throws.DependsOnPoint;
        return results;
    }

    private void Execute(List<Statement> block)
    {
        foreach (Statement statement in block)
        {
            if (++steps > StepLimit)
            {
                throw new RefusalException(Limits.TooLarge(site: null));
            }

            Execute(statement);
        }
    }

    private void Execute(Statement statement)
    {
        switch (statement)
        {
            case Allocate allocation:
                values[allocation.Target] = scratch.Allocate(allocation.Site);
                break;
            case Assign assignment:
                values[assignment.Target] = graph.Name(Evaluate(assignment.Value), assignment.Target.Name);
                break;
            case Store store:
                WriteScratch(store);
                break;
            case Throw:
                values[throws] = graph.Add(Throws, graph.One);
                break;
            case Perform perform when Level == 0:
                effects.Add(Evaluate(perform.Effect));
                break;
            case Perform perform:
                values[throws] = graph.Add(
                    Throws,
                    graph.Opaque(
                        Kind.Real,
                        "",
                        "a call inside the loop returns nothing, so it must run in order",
                        perform.Site
                    )
                );
                break;
            case If branch:
                Choose(Evaluate(branch.Condition), () => Execute(branch.Then), () => Execute(branch.Otherwise));
                break;
            case While loop:
                ExecuteLoop(loop);
                break;
        }
    }

    private void WriteScratch(Store store)
    {
        Node address = Evaluate(store.Element[1]);
        Node value = Evaluate(store.Value);
        RequireInside(Evaluate(store.Element[2]));
        scratch.Write(address, value, store.Site);
    }

    private Node ReadScratch(Node address, Node isInside)
    {
        RequireInside(isInside);
        return scratch.Read(address, isInside);
    }

    private void RequireInside(Node isInside) =>
        values[throws] = graph.Add(Throws, graph.Select(loops.Decide(isInside), graph.Zero, graph.One));

    private void Choose(Node condition, Action then, Action otherwise)
    {
        if (condition.IsConstant)
        {
            (condition.IsTrue ? then : otherwise)();
            return;
        }

        Dictionary<Variable, Node> whenTrue = Suppose(condition, then);
        Dictionary<Variable, Node> whenFalse = Suppose(graph.Not(condition), otherwise);
        foreach (Variable variable in whenTrue.Keys.Union(whenFalse.Keys).OrderBy(v => v.Id))
        {
            Node? a = whenTrue.TryGetValue(variable, out Node? changed) ? changed : values[variable];
            Node? b = whenFalse.TryGetValue(variable, out changed) ? changed : values[variable];
            values[variable] =
                a is null || b is null ? a ?? b : graph.Name(graph.Select(condition, a, b), variable.Name);
        }
    }

    private Dictionary<Variable, Node> Suppose(Node condition, Action action)
    {
        Node outer = path;
        Node outerInLoop = pathInLoop;
        path = graph.And(path, condition);
        pathInLoop = graph.And(pathInLoop, condition);
        Dictionary<Variable, Node> changes = values.Try(action);
        path = outer;
        pathInLoop = outerInLoop;
        return changes;
    }

    private Node Evaluate(Node expression) =>
        new Rewriter(
            graph,
            (rewriter, node) =>
                node switch
                {
                    { Op: Op.Variable } => values[node.Variable!] ?? graph.Default(node.Kind, node.TypeName),
                    { Op: Op.Load } when node[0].IsArray(Arrays.Scratch) => ReadScratch(
                        rewriter.Rewrite(node[1]),
                        rewriter.Rewrite(node[2])
                    ),
                    { Op: Op.Load or Op.Member or Op.Call } => Guard(rewriter.RewriteArguments(node)),
                    _ => null,
                }
        ).Rewrite(expression);

    /// <summary>
    /// Expressions move out of their branches and loops, so each that can fault records when the user's code reaches it.
    /// A call needs the exact condition. A load that misses merely has the user's method consulted, so it keeps only
    /// the conditions that leave it as free to move as it was.
    /// </summary>
    private Node Guard(Node node)
    {
        FaultsDependOnPoint |= path.DependsOnPoint || node.Args.Any(arg => arg.DependsOnPoint);
        return WithGuard(node, node.Op == Op.Call ? graph.And(path, loopsRun) : LoadGuard(node, path));
    }

    private Node LoadGuard(Node load, Node condition) =>
        graph.All(
            Graph
                .Conjuncts(condition)
                .Where(c => c is { DependsOnPoint: false, HasOpaque: false, HasSum: false } && c.IsOutside(load.Depth))
        );

    private Node WithGuard(Node node, Node guard) => graph.With(node, [.. node.Args.Take(node.Args.Length - 1), guard]);
}
