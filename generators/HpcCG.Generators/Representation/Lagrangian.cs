namespace HpcCG.Generators.Representation;

/// <summary>
/// The Lagrangian is a weight times f, plus each constraint's left side less its right, times a multiplier. It is compiled as
/// a function of one longer vector, so that its slope in a multiplier is that constraint's value. The vector holds
/// x, a slack for each kink, a multiplier for each constraint, two multipliers for each kink, and the weight.
/// </summary>
internal sealed class Lagrangian(Graph graph)
{
    public const string Type = "Hpc::Lagrangian";

    /// <summary>The length of x itself.</summary>
    public Node Variables => Size("Variables");

    /// <summary>How many kinks have a slack: all, or none.</summary>
    public Node Kinks => Size("Kinks");

    public Node Constraints => Size("Constraints");

    private Node Vector => graph.Array(Arrays.Point);

    private Node FirstMultiplier => graph.Add(Variables, Kinks);

    /// <summary>A call of the runtime's side of it.</summary>
    public Node Call(string method, Kind kind, params Node[] args) =>
        graph.Lanes(method, kind, isVector: false, [graph.Code(Kind.Other, Type, "pass.Lagrangian"), .. args]);

    public Node SlackIndex(Node kink) => graph.Add(Variables, kink);

    /// <summary>Where the first of a kink's two multipliers lies.</summary>
    public Node KinkMultiplierIndex(Node kink) =>
        graph.Add(graph.Add(FirstMultiplier, Constraints), graph.Multiply(graph.Int(2), kink));

    /// <summary>What a constraint adds. A side that is infinite adds nothing while its multiplier is zero.</summary>
    /// <param name="number">Its place among the calls.</param>
    /// <param name="difference">Its left side less its right.</param>
    /// <param name="sign">That of its multiplier, or zero for an equation.</param>
    public Node TermOf(Node number, Node difference, int sign) =>
        graph.Function(
            MathFunctions.Chain,
            graph.Function(MathFunctions.Multiplier, Element(graph.Add(FirstMultiplier, number)), graph.Real(sign)),
            difference
        );

    /// <param name="value">The objective's method.</param>
    /// <param name="constrain">The statements of its constraints, whose results are the sum of their terms and their number.</param>
    public Procedure Of(Procedure value, Procedure? constrain)
    {
        value = value.Map(new Rewriter(graph, WithinVariables).Rewrite, same => same);
        Node weight = graph.Function(MathFunctions.Weight, Element(graph.Offset(graph.Length(Vector), -1)));
        Node weighted = graph.Multiply(weight, value.Results[0]);
        if (constrain is null)
        {
            return value with { Results = [weighted] };
        }

        If countCheck = new(graph.Not(graph.Compare(Op.Equal, constrain.Results[1], Constraints)), [new Throw()], []);
        return new(
            [.. value.Body, new AddToTotal(KernelContract.ResultTotal, weighted), .. constrain.Body, countCheck],
            [constrain.Results[0]]
        )
        {
            Mutation = value.Mutation ?? constrain.Mutation,
            CatchesExceptions = value.CatchesExceptions || constrain.CatchesExceptions,
        };
    }

    private Node Size(string name) => graph.Code(Kind.Int, "", $"pass.Lagrangian.{name}");

    private Node Element(Node index) => graph.Load(Vector, index, graph.True, graph.True, Kind.Real);

    /// <summary>The objective must see no more of the vector than x.</summary>
    private Node? WithinVariables(Rewriter inner, Node node)
    {
        if (!node.IsLoadOf(Arrays.Point))
        {
            return node == graph.Length(Vector) ? Variables : null;
        }

        Node load = inner.RewriteArguments(node);
        return graph.With(load, [load[0], load[1], graph.And(load[2], graph.InRange(load[1], Variables)), load[3]]);
    }
}
