using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Frees loops of what they only seem to carry: constants, counters and sums. A loop that tests a counter becomes counted.</summary>
internal sealed class CarriedValues
{
    private readonly Graph graph;
    private readonly Usage usage;
    private bool hasChanged;

    private CarriedValues(Graph graph, Block program)
    {
        this.graph = graph;
        usage = new Usage(graph, program);
    }

    /// <summary>The simplified program. What is learnt of one loop tells more of those around it, so it goes round until nothing changes.</summary>
    public static Block Resolve(Graph graph, Block program, bool dataMayChange = false)
    {
        while (true)
        {
            program = Simplifier.Run(graph, program, dataMayChange);
            CarriedValues pass = new(graph, program);
            Block next = program.Rewrite(instruction => instruction is Loop loop ? pass.Resolve(loop) : null);
            if (!pass.hasChanged)
            {
                return program;
            }

            program = next;
        }
    }

    private Block? Resolve(Loop loop)
    {
        Carried[] carried = Carried.By(loop, usage);
        Block? resolved =
            RemoveConstants(loop, [.. carried.Where(value => value.Cell != loop.Key)])
            ?? (loop is For range ? RemoveCounters(range, carried) : Count((Repeat)loop, carried))
            ?? RemoveSums(loop, carried);
        hasChanged |= resolved is not null;
        return resolved;
    }

    /// <summary>Cells that start alike and only pass that value round, as the lengths of swapped arrays do.</summary>
    private static Block? RemoveConstants(Loop loop, List<Carried> constant)
    {
        bool Stays(Carried value) =>
            value.Next == value.Initial
            || constant.Any(other => other.Head == value.Next && other.Initial == value.Initial);
        while (constant.Where(value => !Stays(value)).ToList() is [_, ..] changing)
        {
            constant.RemoveAll(changing.Contains);
        }

        return constant.Count == 0 ? null : [Without(loop, constant, value => value.Initial)];
    }

    private Block? RemoveCounters(For loop, Carried[] carried)
    {
        Carried[] counters = [.. carried.Where(value => StepOf(loop, value) is not null)];
        Node done = loop.IsBackward
            ? graph.Subtract(graph.Offset(loop.To, -1), loop.Counter)
            : graph.Subtract(loop.Counter, loop.From);
        Node After(Carried value, Node steps) => graph.Add(value.Initial, graph.Multiply(StepOf(loop, value)!, steps));
        return counters.Length == 0
            ? null
            :
            [
                Without(loop, counters, value => After(value, done)),
                .. counters.Select(value => new Write(value.Cell, After(value, loop.Trips(graph)))),
            ];
    }

    private Node? StepOf(Loop loop, Carried value) =>
        value is { Cell.Kind: Kind.Int, Head: { } head }
        && graph.Subtract(value.Next, head) is var step
        && IsFixed(loop, step)
            ? step
            : null;

    private bool IsFixed(Loop loop, Node value) => !value.Names.Any(name => usage.IsLocal(name, loop));

    /// <summary>The test must be that of the loop's start, one step on. Its margin is what it lacks of failing.</summary>
    private Block? Count(Repeat loop, Carried[] carried)
    {
        Carried? test = carried.FirstOrDefault(value => value.Cell == loop.Condition);
        if (test is null || MarginOf(test.Next) is not { } margin)
        {
            return null;
        }

        Carried[] counters =
        [
            .. carried.Where(value => StepOf(loop, value) is not null && margin.Names.Contains(value.Head)),
        ];
        Node At(Node node, Func<Carried, Node> value) =>
            Traversal.Substitution(graph, counters.ToDictionary(c => c.Head!, value))(node);
        Node Before(Carried value) => graph.Subtract(value.Initial, StepOf(loop, value)!);
        Node first = At(margin, Before);
        Node step = graph.Subtract(margin, At(margin, value => value.Next));
        if (
            !IsFixed(loop, first)
            || !IsFixed(loop, step)
            || step is { IsConstant: true, Integer: <= 0 }
            || At(test.Next, Before) != test.Initial
        )
        {
            return null;
        }

        Node from = counters is [var only] && StepOf(loop, only)!.Is(1) ? only.Initial : graph.Int(0);
        Node divisor = graph.Larger(step, graph.Int(1));
        Node trips = step.Is(1)
            ? first
            : graph.Select(
                test.Initial,
                graph.Offset(graph.Quotient(graph.Offset(first, -1), divisor), 1),
                graph.Int(0)
            );
        Node counter = graph.NewName(from.Is(0) && !step.Is(1) ? "k" : graph.LabelOf(counters[0].Cell), Kind.Int);
        Block body = Without(loop, [test], _ => graph.True).Body;
        return
        [
            // The user's loop would never end.
            new Check(graph.Or(graph.Not(test.Initial), graph.Less(graph.Int(0), step))),
            new For(counter, from, graph.Add(from, trips), body, loop.Site),
            new Write(test.Cell, graph.False),
        ];
    }

    private Node? MarginOf(Node test) =>
        test switch
        {
            { Op: Op.Less, Args: [{ Kind: Kind.Int } a, var b] } => graph.Subtract(b, a),
            { Op: Op.Not, Args: [{ Op: Op.Less, Args: [{ Kind: Kind.Int } a, var b] }] } => graph.Offset(
                graph.Subtract(a, b),
                1
            ),
            _ => null,
        };

    private Block? RemoveSums(Loop loop, Carried[] carried)
    {
        Carried[] sums =
        [
            .. carried.Where(value => value is { Cell.Kind: Kind.Real, Head: not null } && IsSum(loop, value)),
        ];
        if (sums.Length == 0)
        {
            return null;
        }

        Loop rest = Without(loop, sums, _ => graph.Zero);
        return [rest with { Body = [.. rest.Body, .. sums.Select(value => new Accumulate(value.Cell, value.Next))] }];
    }

    /// <summary>Whether the head reaches the next value on every path, with only other values added, and reaches nothing else.</summary>
    private bool IsSum(Loop loop, Carried value)
    {
        // Most carried values are multiplied at once, and then all that follows from them need not be looked at.
        static bool MayPass(Instruction reader) =>
            reader is Assignment { Value.Op: Op.Add or Op.Subtract or Op.Select or Op.Variable };
        HashSet<Node> partial = Walk.Closure(
            [value.Head!],
            name =>
                usage
                    .Readers(name)
                    .Where(MayPass)
                    .Select(reader => reader.Output!)
                    .Where(next => usage.IsLocal(next, loop))
        );
        bool Passes(Instruction instruction) =>
            instruction switch
            {
                Let { Value: { Op: Op.Add } sum } => sum.Args.Count(partial.Contains) == 1,
                Let { Value: { Op: Op.Subtract } difference } => partial.Contains(difference[0])
                    && !partial.Contains(difference[1]),
                Let { Value: { Op: Op.Select } choice } => choice.Args.Skip(1).All(partial.Contains),
                Let copy => partial.Contains(copy.Value) || copy.Place == value.Head,
                Write write => (partial.Contains(write.Place) || write.Place == value.Cell)
                    && partial.Contains(write.Value),
                Accumulate sum => !partial.Contains(sum.Value),
                _ => false,
            };
        return partial.Contains(value.Next)
            && partial.All(name => name.Op == Op.Variable && usage.Mentions(name).All(Passes));
    }

    /// <summary>The loop that no longer writes these cells, and has other values for their heads.</summary>
    private static Loop Without(Loop loop, IEnumerable<Carried> carried, Func<Carried, Node> head)
    {
        Dictionary<Node, Node> heads = carried.ToDictionary(value => value.Cell, head);
        return loop with
        {
            Body =
            [
                .. from instruction in loop.Body
                where instruction is not Write write || !heads.ContainsKey(write.Place)
                select instruction is Let read && heads.Find(read.Value) is { } value
                    ? read with
                    {
                        Value = value,
                    }
                    : instruction,
            ],
        };
    }
}
