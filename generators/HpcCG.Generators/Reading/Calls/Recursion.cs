using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Reading;

/// <summary>Where a recursive helper calls itself. It lasts only until the helper has been read.</summary>
/// <param name="arguments">The statements that give the parameters their new values.</param>
internal sealed class Recur(List<Statement> arguments) : Statement
{
    public override IEnumerable<Node> Expressions => [];

    public override IEnumerable<Statement> Children => arguments;
}

/// <summary>
/// Turns the body of a recursive helper into a loop with a stack, so that no later stage knows of recursion. A call pushes
/// the helper's variables and starts the body again. A return pops them, and goes through the body doing nothing until it is back at that call.
/// </summary>
internal sealed class Recursion
{
    // The mode is one of these, or the number of the call that is being returned to.
    private const int Running = 0,
        Calling = -1;

    private readonly Graph graph;
    private readonly Site site;
    private readonly List<Statement> body;
    private readonly List<Recur> calls;
    private readonly Variable mode;
    private readonly Variable depth;
    private readonly int list;
    private readonly Dictionary<Variable, Variable> stacks;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="body">The helper's statements.</param>
    /// <param name="calls">Those of them that call it.</param>
    /// <param name="kept">The variables that must be as they were after a call.</param>
    /// <param name="list">The number of the list whose room the stack takes.</param>
    /// <param name="site">The outermost call.</param>
    public Recursion(Graph graph, List<Statement> body, List<Recur> calls, Variable[] kept, int list, Site site)
    {
        this.graph = graph;
        this.body = body;
        this.calls = calls;
        this.list = list;
        this.site = site;
        mode = graph.NewVariable("mode", Kind.Int);
        depth = graph.NewVariable("depth", Kind.Int);
        stacks = kept.Append(mode).ToDictionary(variable => variable, _ => graph.NewVariable("stack", Kind.Int));
    }

    /// <param name="handOver">What gives a call that has ended its result.</param>
    public List<Statement> AsLoop(List<Statement> handOver)
    {
        Node deeper = graph.Read(depth);
        List<Statement> back = [.. handOver, new Assign(depth, graph.Offset(deeper, -1)), .. stacks.Keys.Select(Pop)];
        Variable goesOn = graph.NewVariable("goesOn", Kind.Bool);
        If end = new(graph.Compare(Op.Equal, deeper, graph.Int(0)), [new Assign(goesOn, graph.False)], back);
        return
        [
            .. stacks.Values.Select(stack => new Allocate(stack, Reserve.Capacity(graph, list), site)),
            new Assign(depth, graph.Int(0)),
            SetMode(Running),
            new Assign(goesOn, graph.True),
            new While(
                [],
                graph.Read(goesOn),
                [.. Resumable(body), new If(IsIn(Calling), [SetMode(Running)], [end])],
                site
            ),
        ];
    }

    private Node IsIn(int wanted) => graph.Compare(Op.Equal, graph.Read(mode), graph.Int(wanted));

    private Assign SetMode(int value) => new(mode, graph.Int(value));

    private IEnumerable<int> CallsIn(IEnumerable<Statement> block) =>
        Statement.Flatten(block).OfType<Recur>().Select(call => calls.IndexOf(call) + 1).Where(number => number > 0);

    private List<Statement> Resumable(List<Statement> block)
    {
        List<Statement> result = [];
        List<Statement>? plain = null;
        foreach (Statement statement in block)
        {
            if (CallsIn([statement]).Any())
            {
                result.AddRange(Resumable(statement));
                plain = null;
                continue;
            }

            if (plain is null)
            {
                result.Add(new If(IsIn(Running), plain = [], []));
            }

            plain.Add(statement);
        }

        return result;
    }

    private List<Statement> Resumable(Statement statement)
    {
        Variable enters = graph.NewVariable("enters", Kind.Bool);
        Statement[] Decide(Node condition, List<Statement> inside) =>
            [
                new Assign(enters, CallsIn(inside).Select(IsIn).Aggregate(graph.False, graph.Or)),
                new If(IsIn(Running), [new Assign(enters, condition)], []),
            ];

        return statement switch
        {
            If s =>
            [
                .. Decide(s.Condition, s.Then),
                new If(graph.Read(enters), Resumable(s.Then), Resumable(s.Otherwise)),
            ],
            While s =>
            [
                new While(
                    [.. Resumable(s.Header), .. Decide(s.Condition, s.Body)],
                    graph.Read(enters),
                    Resumable(s.Body),
                    s.Site
                ),
            ],
            _ => [CallOrResume((Recur)statement)],
        };
    }

    private If CallOrResume(Recur call)
    {
        int number = calls.IndexOf(call) + 1;
        List<Statement> push =
        [
            new Reserve(list, graph.Read(depth)),
            SetMode(number),
            .. stacks.Keys.Select(Push),
            new Assign(depth, graph.Offset(graph.Read(depth), 1)),
        ];
        return new If(
            IsIn(Running),
            [.. push, .. call.Children, SetMode(Calling)],
            [new If(IsIn(number), [SetMode(Running)], [])]
        );
    }

    private Node Top(Variable variable) =>
        graph.At(graph.Array(Arrays.Scratch), graph.Add(graph.Read(stacks[variable]), graph.Read(depth)));

    // The stack holds numbers, so the runtime holds an object, and gives a number for it.
    private Store Push(Variable variable) =>
        new(
            Top(variable),
            graph.ToStored(
                variable.Kind == Kind.Other
                    ? graph.Call(Kind.Int, "", "pass.Buffers.Keep({0})", graph.Read(variable))
                    : graph.Read(variable)
            ),
            site
        );

    private Assign Pop(Variable variable) =>
        new(
            variable,
            variable.Kind == Kind.Other
                ? graph.Call(
                    Kind.Other,
                    variable.TypeName,
                    $"pass.Buffers.Kept<{variable.TypeName}>({{0}})",
                    graph.FromStored(Top(variable), Kind.Int)
                )
                : graph.FromStored(Top(variable), variable.Kind)
        );
}
