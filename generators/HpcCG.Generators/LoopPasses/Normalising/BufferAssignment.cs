using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Gives each array a buffer of its own. Arrays that one variable may stand for, as when two are swapped, share one
/// and lie end to end in it. A buffer starts afresh each time that the innermost block around all its uses is entered.
/// </summary>
internal sealed class BufferAssignment
{
    private readonly Graph graph;
    private readonly Node scratch;
    private readonly Usage usage;
    private readonly Aliases aliases;
    private readonly Dictionary<Node, Group> groups = [];

    private BufferAssignment(Graph graph, Block program, Node scratch)
    {
        this.graph = graph;
        this.scratch = scratch;
        usage = new Usage(graph, program);
        aliases = new Aliases(program, scratch);
    }

    /// <summary>Arrays that share a buffer. The top is the cell that says where the next one will start.</summary>
    private sealed record Group(Node Buffer, Node Top)
    {
        public List<NewArray> Arrays { get; } = [];

        public List<Instruction> Uses { get; } = [];

        /// <summary>Whether an offset is kept in a cell or an array, and so may outlive the block that made it.</summary>
        public bool Escapes { get; set; }

        public bool IsShared => Arrays.Count > 1 || Escapes;
    }

    public static Block Run(Graph graph, Block program, Node scratch)
    {
        BufferAssignment pass = new(graph, program, scratch);
        pass.FormGroups(program.Flatten());
        pass.FindUses();
        Group[] shared = [.. pass.groups.Values.Distinct().Where(group => group.IsShared)];
        return pass.Assign(
            program,
            shared.ToLookup(group => pass.usage.FirstAround(group.Uses)),
            shared.ToLookup(pass.LastAllocation)
        );
    }

    private void FormGroups(List<Instruction> all)
    {
        IEnumerable<Node> addresses = all.Select(Traversal.Element).Where(e => e?[0] == scratch).Select(e => e![1]);
        Node[][] together =
        [
            .. addresses.Concat(aliases.Offsets).Distinct().Select(a => aliases.ArraysOf(a).Distinct().ToArray()),
        ];
        ILookup<Node, Node> partners = together
            .SelectMany(arrays => arrays.Skip(1).SelectMany(other => new[] { (arrays[0], other), (other, arrays[0]) }))
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
        foreach (NewArray array in all.OfType<NewArray>())
        {
            string name = graph.LabelOf(array.Place) is { Length: > 0 } own ? own : "array";
            Group group =
                groups.Find(array.Place) ?? new(graph.NewBuffer(name, isActive: true), graph.NewName("top", Kind.Int));
            group.Arrays.Add(array);
            foreach (
                Node member in Walk.Closure([array.Place], other => groups.ContainsKey(other) ? [] : partners[other])
            )
            {
                groups[member] = group;
            }
        }
    }

    private void FindUses()
    {
        foreach (Node offset in aliases.Offsets)
        {
            GroupOf(offset)!.Uses.AddRange(usage.Mentions(offset));
            GroupOf(offset)!.Escapes |= usage.IsCell(offset);
        }

        // A row lives as long as any array that holds it.
        foreach (Node holder in groups.Keys)
        {
            foreach (Node row in Walk.Closure(aliases.HeldBy(holder), aliases.HeldBy))
            {
                groups[row].Uses.AddRange([.. groups[holder].Uses.Distinct()]);
                groups[row].Escapes = true;
            }
        }
    }

    private Instruction LastAllocation(Group group)
    {
        Block scope = usage.BlockOf(usage.FirstAround(group.Uses));
        return scope.Last(instruction => group.Arrays.Any(array => usage.Contains(instruction, array)));
    }

    private Group? GroupOf(Node address) => aliases.ArraysOf(address).Select(array => groups[array]).FirstOrDefault();

    /// <summary>A shared buffer is resized at both ends of its allocations, which tells later passes its scope and its length.</summary>
    private Block Assign(Block block, ILookup<Instruction, Group> opened, ILookup<Instruction, Group> completed)
    {
        Node none = graph.Int(0);
        Block result = [];
        foreach (Instruction instruction in block)
        {
            result.AddRange(
                opened[instruction]
                    .SelectMany(group => new Block
                    {
                        new Write(group.Top, none),
                        new Resize(group.Buffer, none, none, Clears: false),
                    })
            );
            result.AddRange(
                instruction is NewArray array
                    ? Allocate(array)
                    : [instruction.Map(Relocate, inner => Assign(inner, opened, completed))]
            );
            result.AddRange(
                completed[instruction].Select(group => new Resize(group.Buffer, group.Top, none, Clears: false))
            );
        }

        return result;
    }

    private Block Allocate(NewArray array)
    {
        Group group = groups[array.Place];
        return
        [
            new Let(array.Place, group.IsShared ? group.Top : graph.Int(0)),
            new Resize(group.Buffer, array.Place, array.Value, Clears: true),
            .. group.IsShared ? [new Write(group.Top, graph.Add(array.Place, array.Value))] : new Block(),
        ];
    }

    // An address that leads to no array is that of a null one, whose check has failed.
    private Node Relocate(Node node) =>
        node.Op == Op.Load && node[0] == scratch ? graph.At(GroupOf(node[1])?.Buffer ?? graph.Gradient, node[1]) : node;
}
