using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Turns a procedure into a program in loop form, with a check before each step at which the user's method could throw.</summary>
internal sealed class Lowering(Graph graph, Node scratch)
{
    private readonly Dictionary<Node, Node> bound = [];
    private Block output = [];

    /// <summary>The program adds the procedure's result to the totals.</summary>
    public Block Run(Procedure procedure) =>
        Lower([.. procedure.Body, new AddToTotal(KernelContract.ResultTotal, procedure.Results[0])]);

    private Block Lower(IEnumerable<Statement> statements)
    {
        Block outer = output;
        Block inner = output = [];
        foreach (Statement statement in statements)
        {
            bound.Clear();
            Lower(statement);
        }

        output = outer;
        return inner;
    }

    private void Lower(Statement statement)
    {
        switch (statement)
        {
            case Allocate s:
                Node length = Bind(s.Value);
                output.Add(new Check(graph.Not(graph.Less(length, graph.Int(0)))));
                output.Add(new Check(graph.IsExact(length)));
                output.Add(new NewArray(graph.Read(s.Target), length));
                break;
            case Assign s:
                output.Add(new Write(graph.Read(s.Target), Bind(s.Value)));
                break;
            case Store s:
                output.Add(new Write(CheckedElement(s.Element), Bind(s.Value)));
                break;
            case AddToTotal s:
                output.Add(new Accumulate(graph.TotalAt(s.Total), Bind(s.Value)));
                break;
            case Reserve s:
                LowerReserve(s);
                break;
            case Throw:
                output.Add(new Check(graph.False));
                break;
            case Perform s:
                output.Add(new Effect(BindArguments(s.Effect)));
                break;
            case If s:
                output.Add(new Branch(Bind(s.Condition), Lower(s.Then), Lower(s.Otherwise)));
                break;
            case While s:
                LowerWhile(s);
                break;
        }
    }

    /// <summary>A list that is full gets more room, and the runtime starts the program again.</summary>
    private void LowerReserve(Reserve reserve)
    {
        Node hasRoom = graph.Less(Bind(reserve.Count), Reserve.Capacity(graph, reserve.List));
        Node grow = graph.Call(Kind.Effect, "", $"buffers.GrowList({reserve.List})");
        output.Add(new Branch(hasRoom, [], [new Effect(grow), new Check(graph.False)]));
    }

    private void LowerWhile(While loop)
    {
        Variable goesOn = graph.NewVariable("goesOn", Kind.Bool);
        Statement[] test = [.. loop.Header, new Assign(goesOn, loop.Condition)];
        output.AddRange(Lower(test));
        output.Add(new Repeat(graph.Read(goesOn), Lower([.. loop.Body, .. test]), loop.Site));
    }

    /// <summary>What can fault is computed once, after its check, however often the statement mentions it.</summary>
    private Node Bind(Node node) =>
        bound.GetOrAdd(
            node,
            () =>
            {
                Node value = node.Op == Op.Load ? CheckedElement(node) : BindArguments(node);
                if (!value.HasGuard && value.Op is not (Op.Quotient or Op.Remainder or Op.Span or Op.Static))
                {
                    return value;
                }

                Node name = graph.NewNameFor(value, graph.NameOf(node) ?? "");
                output.Add(new Let(name, value));
                return name;
            }
        );

    private Node BindArguments(Node node)
    {
        Node value = graph.With(node, [.. node.Args.Select(Bind)]);
        if (value.Op == Op.Member)
        {
            output.Add(new Check(graph.Not(graph.Code(Kind.Bool, "", "{0} is null", value[0]))));
        }
        else if (value.Op is Op.Quotient or Op.Remainder)
        {
            output.Add(new Check(graph.Not(graph.Compare(Op.Equal, value[1], graph.Int(0)))));
        }

        return value;
    }

    private Node CheckedElement(Node load)
    {
        Node array = load[0].IsArray(Arrays.Scratch) ? scratch : Bind(load[0]);
        Node index = Bind(load[1]);
        output.Add(new Check(Bind(load[2])));
        if (array != scratch)
        {
            output.Add(new Check(graph.InRange(index, graph.Length(array))));
        }

        return graph.Load(array, index, graph.True, graph.True, load.Kind, load.TypeName);
    }
}
