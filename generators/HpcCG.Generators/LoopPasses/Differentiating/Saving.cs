using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Brings the values of each forward iteration of a loop to its backward iteration, saving as few as it can and computing the rest again.</summary>
internal sealed class Saving
{
    private readonly Graph graph;
    private readonly Sweeps body;
    private readonly Block recomputed;
    private readonly (SavedValues Stack, Node[] Values)[] groups;

    public Saving(Graph graph, Sweeps body, Func<Let, bool> canRepeat)
    {
        this.graph = graph;
        this.body = body;
        Dictionary<Node, Node[]?> operands = [];
        FindOperands(body.Forward, []);
        IEnumerable<Node>? OperandsOf(Node value) => operands[value]?.Where(operands.ContainsKey);
        Node[] needed = [.. body.Backward.Read().Distinct().Where(operands.ContainsKey)];
        HashSet<Node> saved = MinimumCut.Of(needed, OperandsOf);
        HashSet<Node> used = Walk.Closure(needed, value => saved.Contains(value) ? [] : OperandsOf(value)!);
        recomputed = body.Forward.Slice(value => used.Contains(value) && !saved.Contains(value));

        // Apart, so that integers stay the same in all lanes, and arithmetic on data keeps its rounding.
        groups =
        [
            .. from value in saved.OrderBy(value => value.Id)
            group value by (value.Kind == Kind.Int, value.IsActive) into alike
            select (SavedValues.New(graph, "saved", alike.Key.IsActive), alike.ToArray()),
        ];

        void FindOperands(Block block, Node[] conditions)
        {
            foreach (Instruction instruction in block)
            {
                if (instruction is Let let)
                {
                    operands[let.Place] = canRepeat(let) ? [.. let.Value.Names, .. conditions] : null;
                }
                else if (instruction is Branch branch)
                {
                    Array.ForEach(branch.Blocks, arm => FindOperands(arm, [.. conditions, .. branch.Condition.Names]));
                }
            }
        }
    }

    public IEnumerable<SavedValues> Stacks => groups.Select(group => group.Stack);

    /// <summary>The body of a loop whose length is not known, which makes room in each iteration.</summary>
    public Sweeps InEachIteration()
    {
        (Sweeps frames, Sweeps iteration) = Lay(graph.Int(1), graph.Int(0), byColumns: false);
        return new([.. frames.Forward, .. iteration.Forward], [.. frames.Backward, .. iteration.Backward]);
    }

    /// <summary>What goes before each of the two loops, and their bodies. Values that vectors will read lie each in a column of their own.</summary>
    public (Sweeps Frames, Sweeps Body) InOneFrame(For loop, bool byColumns) =>
        Lay(loop.Trips(graph), graph.Subtract(loop.Counter, loop.From), byColumns);

    private (Sweeps Frames, Sweeps Body) Lay(Node rows, Node row, bool byColumns)
    {
        Sweeps frames = new([], []);
        Sweeps moves = new([], []);
        foreach ((SavedValues stack, Node[] values) in groups)
        {
            (Node forwardStart, Node backwardStart) = (
                graph.NewName("frame", Kind.Int),
                graph.NewName("frame", Kind.Int)
            );
            frames = frames.Then(stack.Frame(graph, forwardStart, backwardStart, rows, values.Length));
            Node At(Node start, int k) =>
                graph.At(
                    stack.Buffer,
                    graph.Add(
                        start,
                        byColumns
                            ? graph.Add(graph.Multiply(graph.Int(k), rows), row)
                            : graph.Offset(graph.Multiply(graph.Int(values.Length), row), k)
                    )
                );
            moves.Forward.AddRange(values.Select((value, k) => new Write(At(forwardStart, k), graph.ToStored(value))));
            moves.Backward.AddRange(
                values.Select((value, k) => new Let(value, graph.FromStored(At(backwardStart, k), value.Kind)))
            );
        }

        return (frames, new([.. body.Forward, .. moves.Forward], [.. moves.Backward, .. recomputed, .. body.Backward]));
    }
}
