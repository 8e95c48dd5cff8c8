using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopForm;

/// <summary>Walks and rebuilds blocks.</summary>
internal static class Traversal
{
    /// <summary>Every instruction at any depth, each before those inside it.</summary>
    public static List<Instruction> Flatten(this IEnumerable<Instruction> block)
    {
        List<Instruction> all = [];
        Add(block);
        return all;

        void Add(IEnumerable<Instruction> instructions)
        {
            foreach (Instruction instruction in instructions)
            {
                all.Add(instruction);
                foreach (Block inner in instruction.Blocks)
                {
                    Add(inner);
                }
            }
        }
    }

    /// <summary>The instruction and all inside it.</summary>
    public static List<Instruction> Flatten(this Instruction instruction) => Flatten([instruction]);

    /// <summary>The instructions of a block and of its branches, but not those inside its loops.</summary>
    public static IEnumerable<Instruction> OutsideLoops(this Block block) =>
        block.SelectMany(i => i is Branch ? i.Blocks.SelectMany(OutsideLoops).Prepend(i) : [i]);

    public static IEnumerable<Node> Read(this Instruction instruction) => instruction.Inputs.SelectMany(i => i.Names);

    public static IEnumerable<Node> Mentioned(this Instruction instruction) =>
        instruction.Output is { } output ? instruction.Read().Append(output) : instruction.Read();

    public static IEnumerable<Node> Read(this IEnumerable<Instruction> block) => block.Flatten().SelectMany(Read);

    public static IEnumerable<Node> Written(this IEnumerable<Instruction> block) =>
        block.Flatten().Select(instruction => instruction.Output).OfType<Node>().Distinct();

    /// <summary>Whether a pass has left a block as it was.</summary>
    public static bool IsSameAs(this Block block, Block other) =>
        block.Count == other.Count
        && block
            .Zip(
                other,
                (a, b) =>
                    a == b
                    || (
                        (a as Resize)?.Clears == (b as Resize)?.Clears
                        && a.GetType() == b.GetType()
                        && a.Output == b.Output
                        && a.Inputs.SequenceEqual(b.Inputs)
                        && a.Blocks.Zip(b.Blocks, IsSameAs).All(same => same)
                    )
            )
            .All(same => same);

    public static bool HasLoop(this Block block) => block.OutsideLoops().Any(instruction => instruction is Loop);

    /// <summary>The element of x, of the data or of a buffer that the instruction reads or writes.</summary>
    public static Node? Element(this Instruction instruction) =>
        instruction switch
        {
            Assignment { Place.Op: Op.Load } write => write.Place,
            Let { Value.Op: Op.Load } read => read.Value,
            _ => null,
        };

    /// <summary>Replaces each instruction, those inside it first. Where the rule gives null it stays.</summary>
    public static Block Rewrite(this Block block, Func<Instruction, IEnumerable<Instruction>?> rule) =>
        [
            .. block
                .Select(i => i.Blocks.Length == 0 ? i : i.Map(same => same, inner => inner.Rewrite(rule)))
                .SelectMany(i => rule(i) ?? [i]),
        ];

    /// <summary>Replaces instructions as they are in the original, and looks inside only those for which the rule gives null.</summary>
    public static Block Replace(this Block block, Func<Instruction, IEnumerable<Instruction>?> rule) =>
        [.. block.SelectMany(i => rule(i) ?? [i.Map(same => same, inner => inner.Replace(rule))])];

    /// <summary>Puts instructions before others, at any depth.</summary>
    public static Block Insert(this Block block, Func<Instruction, IEnumerable<Instruction>> before) =>
        [
            .. block.SelectMany(i =>
                before(i).Append(i.Blocks.Length == 0 ? i : i.Map(same => same, inner => inner.Insert(before)))
            ),
        ];

    public static Block MapNodes(this Block block, Func<Node, Node> node) =>
        block.ConvertAll(instruction => instruction.Map(node, inner => inner.MapNodes(node)));

    public static Block Substitute(this Block block, Graph graph, Dictionary<Node, Node> replacements) =>
        block.MapNodes(Substitution(graph, replacements));

    public static Node Substitute(this Node node, Graph graph, Node name, Node replacement) =>
        node.Names.Contains(name) ? Substitution(graph, new() { [name] = replacement })(node) : node;

    public static Func<Node, Node> Substitution(Graph graph, Dictionary<Node, Node> replacements) =>
        new Rewriter(graph, (_, node) => replacements.Find(node) ?? (node.IsMutable ? null : node)).Rewrite;

    /// <summary>A copy in which these names are new ones.</summary>
    public static Block Rename(this Block block, Graph graph, IEnumerable<Node> names) =>
        block.Substitute(graph, names.Distinct().ToDictionary(name => name, name => graph.NewNameLike(name)));

    /// <summary>The definitions that the wanted values need, still under their branches.</summary>
    public static Block Slice(this Block block, Func<Node, bool> isWanted) =>
        [
            .. block
                .Select(i =>
                    i switch
                    {
                        Branch b => new Branch(b.Condition, b.Then.Slice(isWanted), b.Otherwise.Slice(isWanted)),
                        Assignment { IsToBuffer: false } a when isWanted(a.Place) => i with { },
                        _ => null,
                    }
                )
                .OfType<Instruction>()
                .Where(i => i is not Branch { Then: [], Otherwise: [] }),
        ];

    public static TValue? Find<TKey, TValue>(this IReadOnlyDictionary<TKey, TValue> map, TKey key)
        where TValue : class => map.TryGetValue(key, out TValue? value) ? value : null;

    public static TValue GetOrAdd<TKey, TValue>(this IDictionary<TKey, TValue> map, TKey key, Func<TValue> make) =>
        map.TryGetValue(key, out TValue? value) ? value : map[key] = make();
}
