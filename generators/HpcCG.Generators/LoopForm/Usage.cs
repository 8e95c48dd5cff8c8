using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopForm;

/// <summary>Where each name of a program is read and written.</summary>
internal sealed class Usage
{
    private readonly Graph graph;
    private readonly Dictionary<Node, List<Instruction>> mentions = [];
    private readonly Dictionary<Instruction, Position> positions = new(Instruction.Identity);
    private readonly Dictionary<Node, Loop> loops = [];

    public Usage(Graph graph, Block program)
    {
        this.graph = graph;
        Visit(program, parent: null);
    }

    /// <summary>A program of one loop, followed by something that uses its outputs, so that they do not pass for its own.</summary>
    public static Block Alone(Graph graph, For loop, IEnumerable<Node> outputs) =>
        [loop, new Effect(graph.Call(Kind.Effect, "", "", [.. outputs]))];

    private sealed record Position(int First, Instruction? Parent, Block Block)
    {
        public int Last { get; set; }
    }

    public IEnumerable<Node> Names => mentions.Keys;

    public IEnumerable<Node> Buffers => Names.Where(name => name.Op == Op.Buffer && !IsExternal(name));

    /// <summary>The instructions that read or write a name, in their order.</summary>
    public List<Instruction> Mentions(Node name) => mentions.Find(name) ?? [];

    public IEnumerable<Instruction> Readers(Node name) =>
        Mentions(name).Where(i => i.Output != name || i.Read().Contains(name));

    public IEnumerable<Instruction> Writers(Node name) => Mentions(name).Where(i => i.Output == name);

    /// <summary>The value of a variable that is defined once.</summary>
    public Node? DefinitionOf(Node name) => Mentions(name) is [Let let, ..] && let.Place == name ? let.Value : null;

    public bool IsCell(Node name) => name.Op == Op.Variable && Mentions(name) is [Write or Accumulate, ..];

    /// <summary>What a loop's cell holds before the loop.</summary>
    public Node InitialOf(Node cell) => ((Assignment)Mentions(cell)[0]).Value;

    public bool IsExternal(Node name) => graph.IsExternal(name);

    /// <summary>Whether nothing outside a loop or branch mentions the name.</summary>
    public bool IsLocal(Node name, Instruction owner) =>
        !IsExternal(name)
        && Mentions(name) is [var first, ..] all
        && Contains(owner, first)
        && Contains(owner, all[all.Count - 1]);

    public IEnumerable<Node> LocalsOf(Instruction owner) => Traversal.Written([owner]).Where(n => IsLocal(n, owner));

    /// <summary>The cells and buffers outside a loop or branch that it writes.</summary>
    public IEnumerable<Node> OutputsOf(Instruction owner) => Traversal.Written([owner]).Where(n => !IsLocal(n, owner));

    public int Order(Instruction instruction) => PositionOf(instruction).First;

    public bool Contains(Instruction owner, Instruction inner) =>
        PositionOf(owner) is var range && Order(inner) >= range.First && Order(inner) <= range.Last;

    /// <summary>The innermost loop or branch around an instruction, if any.</summary>
    public Instruction? OwnerOf(Instruction instruction) => PositionOf(instruction).Parent;

    /// <summary>The loops and branches around an instruction, the innermost first.</summary>
    public IEnumerable<Instruction> Around(Instruction instruction)
    {
        for (Instruction? owner = PositionOf(instruction).Parent; owner is not null; owner = positions[owner].Parent)
        {
            yield return owner;
        }
    }

    /// <summary>The counted loops around an instruction, the innermost first, from the first that changes a value that it uses.</summary>
    public IEnumerable<For> LoopsChanging(Node value, Instruction user) =>
        Around(user)
            .OfType<For>()
            .SkipWhile(loop => !value.Names.SelectMany(Writers).Any(write => Contains(loop, write)));

    public int DepthOf(Instruction instruction) => Around(instruction).Count(owner => owner is Loop);

    public Block BlockOf(Instruction instruction) => PositionOf(instruction).Block;

    /// <summary>The first of those instructions of the innermost block around all of these that are or hold one of them.</summary>
    public Instruction FirstAround(IEnumerable<Instruction> instructions)
    {
        Instruction[] ordered = [.. instructions.OrderBy(Order)];
        int last = Order(ordered[ordered.Length - 1]);
        return Around(ordered[0]).Prepend(ordered[0]).First(i => positions[BlockOf(i).Last()].Last >= last);
    }

    // A loop whose body a pass has already rewritten stands where its original did.
    private Position PositionOf(Instruction instruction) =>
        positions[instruction is Loop loop ? loops[loop.Key] : instruction];

    private void Visit(Block block, Instruction? parent)
    {
        foreach (Instruction instruction in block)
        {
            Position position = new(positions.Count, parent, block);
            positions.Add(instruction, position);
            if (instruction is Loop loop)
            {
                loops.Add(loop.Key, loop);
            }

            NoteMentions(instruction);
            foreach (Block inner in instruction.Blocks)
            {
                Visit(inner, instruction);
            }

            position.Last = positions.Count - 1;
        }
    }

    // Nearly every pass starts here, so this makes no iterators.
    private void NoteMentions(Instruction instruction)
    {
        foreach (Node input in instruction.Inputs)
        {
            foreach (Node name in input.Names)
            {
                NoteMention(name, instruction);
            }
        }

        if (instruction.Output is { } output)
        {
            NoteMention(output, instruction);
        }
    }

    private void NoteMention(Node name, Instruction instruction)
    {
        List<Instruction> all = mentions.GetOrAdd(name, () => []);
        if (all.Count == 0 || !ReferenceEquals(all[all.Count - 1], instruction))
        {
            all.Add(instruction);
        }
    }
}
