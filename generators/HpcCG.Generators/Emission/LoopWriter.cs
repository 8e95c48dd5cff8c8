using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes scalar loops, handing each nested loop that can run on vectors to the writer of its kind.</summary>
internal sealed class LoopWriter : NestWriter
{
    private const int MostAccessesInPlace = 16;

    private readonly Width? width;

    /// <param name="scalars">The method being written.</param>
    /// <param name="width">The vectors to use, or null for none.</param>
    public LoopWriter(ScalarWriter scalars, Width? width)
        : base(scalars, scalars, "double") => this.width = width;

    protected override void Define(Node invariant) => Scalars.Define(invariant);

    protected override void Perform(Node effect) => Scalars.Perform(effect);

    protected override void WriteGroup(LoopGroup group, Dictionary<Node, string> totals)
    {
        if (group.IsSequential)
        {
            WriteInOrder(group, totals);
        }
        else if (width is null)
        {
            WriteLoops(group, totals, isChunked: false, done: null);
        }
        else if (Unswitch(group) is var (isSkipped, unguarded))
        {
            Code.Block(
                $"if ({Scalars.Text(Graph.Not(isSkipped))})",
                () => Scalars.Branch(() => WriteGroup(unguarded, DeclareTotals(unguarded, _ => "")))
            );
        }
        else if (Vectorizer.PlanInner(Graph, group) is { } plan)
        {
            WriteOnVectors(plan, width, totals);
        }
        else if (group is { IsFlat: true, Loops: [var loop] })
        {
            new RangeChecks(Scalars).AroundLoop(
                group.Level,
                loop.Terms,
                loop.From,
                loop.To,
                () => WriteLoops(group, totals, isChunked: false, done: null)
            );
        }
        else
        {
            WriteLoops(group, totals, isChunked: false, done: null);
        }
    }

    private void WriteOnVectors(VectorPlan plan, Width vectorWidth, Dictionary<Node, string> totals)
    {
        // Folding the interior anew may have bared a sum that is not yet known.
        Prepare(plan.Invariants);
        if (plan.CanBeMasked)
        {
            new MaskedLoopWriter(Scalars, plan, vectorWidth).Write(totals);
            Code.Else(() => Scalars.Branch(() => WriteRest(plan.Group, totals, done: null)));
            return;
        }

        string interior = new VectorLoopWriter(Scalars, plan, vectorWidth, Fusion.None).Write(totals, isChunked: false);
        WriteRest(plan.Group, totals, interior);
    }

    /// <summary>The iterations that the vectors left.</summary>
    private void WriteRest(LoopGroup group, Dictionary<Node, string> totals, string? done)
    {
        void Write() => new LoopWriter(Scalars, width: null).WriteLoops(group, totals, isChunked: false, done);

        if (
            !group.IsFlat
            || group.Inside(group.Terms).Count(node => node.Op is Op.Load or Op.Scatter) <= MostAccessesInPlace
        )
        {
            Write();
            return;
        }

        Scalars.Outline("Edges", group, totals, done, Write);
    }

    /// <summary>A loop that only scatters, and adds zeros whenever one test from outside it holds: that test, and the loop without it.</summary>
    private (Node IsSkipped, LoopGroup Unguarded)? Unswitch(LoopGroup group)
    {
        if (
            group.Loops
                is not [
                {
                    Sums: [],
                    Effects: [{ Op: Op.Scatter, Args: [_, { Op: Op.Select, Args: [var test, ..] }] }, ..]
                } loop,
                ]
            || !test.IsOutside(group.Level)
        )
        {
            return null;
        }

        // A share that no iteration changes is known as a whole, and its parts may not be.
        bool IsGuarded(Node share) => share[0] == test && share[1].IsZero && !share.IsOutside(group.Level);
        return loop.Effects.All(effect =>
            effect is { Op: Op.Scatter, Args: [_, { Op: Op.Select } share] } && IsGuarded(share)
        )
            ? (
                test,
                new LoopGroup(
                    Graph,
                    group.Level,
                    [
                        loop with
                        {
                            Effects = [.. loop.Effects.Select(effect => Graph.With(effect, [effect[0], effect[1][2]]))],
                        },
                    ]
                )
            )
            : null;
    }
}
