global using Block = System.Collections.Generic.List<HpcCG.Generators.LoopForm.Instruction>;
using System.Runtime.CompilerServices;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopForm;

/// <summary>
/// A step of a program in loop form. A <em>name</em> is a variable or a buffer. A variable is either defined once, by a
/// <see cref="Let"/> or as a counter, or is a <em>cell</em>, which carries a value round one loop or out of one branch.
/// </summary>
internal abstract record Instruction
{
    /// <summary>The expressions that this instruction itself reads.</summary>
    public abstract IEnumerable<Node> Inputs { get; }

    /// <summary>The name that this instruction itself writes.</summary>
    public virtual Node? Output => null;

    public virtual Block[] Blocks => [];

    /// <summary>The same instruction over other expressions, names and blocks.</summary>
    public abstract Instruction Map(Func<Node, Node> node, Func<Block, Block> block);

    public virtual bool Equals(Instruction? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <summary>Compares as instructions do, without hashing the fields that each kind adds.</summary>
    public static IEqualityComparer<Instruction> Identity { get; } = new ByReference();

    private sealed class ByReference : IEqualityComparer<Instruction>
    {
        public bool Equals(Instruction x, Instruction y) => ReferenceEquals(x, y);

        public int GetHashCode(Instruction instruction) => RuntimeHelpers.GetHashCode(instruction);
    }
}

/// <summary>Gives a value to a place: a variable, or the element of a buffer that a load reads.</summary>
internal abstract record Assignment(Node Place, Node Value) : Instruction
{
    public bool IsToBuffer => Place.Op != Op.Variable;

    public override IEnumerable<Node> Inputs =>
        !IsToBuffer ? [Value]
        : Place is { Op: Op.Lanes, Args.Length: > 2 } ? [Place[1], Place[2], Value]
        : new[] { Place[1], Value };

    public override Node Output => IsToBuffer ? Place[0] : Place;

    public override Instruction Map(Func<Node, Node> node, Func<Block, Block> block) =>
        this with
        {
            Place = node(Place),
            Value = node(Value),
        };
}

internal sealed record Let(Node Place, Node Value) : Assignment(Place, Value);

internal sealed record Write(Node Place, Node Value) : Assignment(Place, Value);

/// <summary>Adds to a place. Additions to one place may run in any order.</summary>
internal sealed record Accumulate(Node Place, Node Value) : Assignment(Place, Value);

/// <summary>An array that has not yet been given a buffer. It defines the array's offset in the scratch memory.</summary>
internal sealed record NewArray(Node Place, Node Value) : Assignment(Place, Value);

/// <summary>Makes a buffer end after so many rows of a constant width from an index on, keeping what lies before.</summary>
internal sealed record Resize(Node Buffer, Node From, Node Rows, bool Clears, int Width = 1) : Instruction
{
    /// <summary>Whether each element is a vector.</summary>
    public bool IsInLanes { get; init; }

    public override IEnumerable<Node> Inputs => [From, Rows];

    public override Node Output => Buffer;

    public Node End(Graph graph) => graph.Add(From, graph.Multiply(graph.Int(Width), Rows));

    public override Instruction Map(Func<Node, Node> node, Func<Block, Block> block) =>
        this with
        {
            Buffer = node(Buffer),
            From = node(From),
            Rows = node(Rows),
        };
}

/// <summary>Abandons the program unless the condition holds.</summary>
internal sealed record Check(Node Condition) : Instruction
{
    public override IEnumerable<Node> Inputs => [Condition];

    public override Instruction Map(Func<Node, Node> node, Func<Block, Block> block) => new Check(node(Condition));
}

/// <summary>Ends the loop whose body holds it, unless the condition holds.</summary>
internal sealed record Leave(Node Unless) : Instruction
{
    public override IEnumerable<Node> Inputs => [Unless];

    public override Instruction Map(Func<Node, Node> node, Func<Block, Block> block) => new Leave(node(Unless));
}

/// <summary>A call that returns nothing.</summary>
internal sealed record Effect(Node Call) : Instruction
{
    public override IEnumerable<Node> Inputs => [Call];

    public override Instruction Map(Func<Node, Node> node, Func<Block, Block> block) => new Effect(node(Call));
}

internal sealed record Branch(Node Condition, Block Then, Block Otherwise) : Instruction
{
    public override IEnumerable<Node> Inputs => [Condition];

    public override Block[] Blocks => [Then, Otherwise];

    public override Instruction Map(Func<Node, Node> node, Func<Block, Block> block) =>
        new Branch(node(Condition), block(Then), block(Otherwise));
}

internal abstract record Loop(Block Body, Site? Site) : Instruction
{
    /// <summary>A name that only this loop has, and that its rewritten copies keep.</summary>
    public abstract Node Key { get; }

    public override Block[] Blocks => [Body];
}

/// <summary>Runs the body for each value of the counter from the first bound up to, and without, the second.</summary>
internal sealed record For(Node Counter, Node From, Node To, Block Body, Site? Site) : Loop(Body, Site)
{
    public bool IsBackward { get; init; }

    /// <summary>Whether the counter goes up by the lanes of a vector.</summary>
    public bool IsInLanes { get; init; }

    /// <summary>Whether it runs too seldom to be worth more code.</summary>
    public bool IsRare { get; init; }

    public override Node Key => Counter;

    public override IEnumerable<Node> Inputs => [From, To];

    public override Node Output => Counter;

    public Node Trips(Graph graph) => graph.Select(graph.Less(From, To), graph.Subtract(To, From), graph.Int(0));

    public override Instruction Map(Func<Node, Node> node, Func<Block, Block> block) =>
        this with
        {
            Counter = node(Counter),
            From = node(From),
            To = node(To),
            Body = block(Body),
        };
}

/// <summary>Runs the body as long as a cell is true.</summary>
internal sealed record Repeat(Node Condition, Block Body, Site? Site) : Loop(Body, Site)
{
    /// <summary>Whether it is a stretch of a counted loop between two checkpoints.</summary>
    public bool IsStage { get; init; }

    public override Node Key => Condition;

    public override IEnumerable<Node> Inputs => [Condition];

    public override Instruction Map(Func<Node, Node> node, Func<Block, Block> block) =>
        this with
        {
            Condition = node(Condition),
            Body = block(Body),
        };
}

/// <summary>A block that is printed as a method of its own.</summary>
internal sealed record Routine(Block Body) : Instruction
{
    /// <summary>If threads may share it, how. It then reads its range from the runtime, and writes only buffers.</summary>
    public Parts? Parts { get; init; }

    public override IEnumerable<Node> Inputs => Parts is null ? [] : [Parts.From, Parts.To, Parts.Work];

    public override Block[] Blocks => [Body];

    public override Instruction Map(Func<Node, Node> node, Func<Block, Block> block) =>
        new Routine(block(Body))
        {
            Parts = Parts is null
                ? null
                : new(node(Parts.From), node(Parts.To), node(Parts.Work), [.. Parts.Summed.Select(node)]),
        };
}

/// <summary>A range to cut, all its work, and the buffers of which each part needs its own.</summary>
internal sealed record Parts(Node From, Node To, Node Work, Node[] Summed);
