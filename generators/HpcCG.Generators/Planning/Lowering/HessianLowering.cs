using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Turns the whole Hessian into a program that hands its entries and outer products to the runtime's sink.</summary>
internal sealed class HessianLowering
{
    /// <summary>Marks the scatter that stands for a row's weight, so that it is planned with the row.</summary>
    private const int WeightBand = 1;

    private readonly Graph graph;
    private readonly SumLowering lowering;

    /// <summary>The buffer of the dense row that is being filled.</summary>
    private Node row = null!;

    private HessianLowering(Graph graph)
    {
        this.graph = graph;
        lowering = new(graph, (_, index, value) => new Accumulate(graph.At(row, index), value));
    }

    public static Block Run(Graph graph, HessianScope whole)
    {
        HessianLowering pass = new(graph);
        Block program = pass.lowering.Program(() => pass.Lower(whole));
        return Finishing.Run(
            graph,
            new Vectorisation(
                graph,
                Pass.Apply(program, Pass.BeforeVectors(graph), block => Simplifier.Run(graph, block)),
                jams: false
            ).Program
        );
    }

    private void Lower(HessianScope scope)
    {
        lowering.Prepare(Needs(scope));
        foreach (HessianEntry entry in scope.Entries)
        {
            Call("hessian.Add({0}, {1}, {2})", entry.Row, entry.Column, entry.Value);
        }

        foreach (OuterProduct product in scope.Products)
        {
            SparseRow(product.Gradient);
            Call("hessian.EndRow({0})", product.Weight);
        }

        scope.Inner.FindAll(inner => !inner.IsEmpty).ForEach(LowerLoop);
    }

    /// <summary>An outer product whose rows all meet the same parameters, as those of a curve fit do, gets a loop of its own.</summary>
    private void LowerLoop(HessianScope scope)
    {
        HessianScope rest = scope;
        foreach (OuterProduct product in scope.Products)
        {
            if (DenseRows(scope.Loop!, product) is { } rows)
            {
                HessianScope alone = scope.Only(product);
                lowering.Add(
                    new Branch(
                        graph.Code(Kind.Bool, "", "hessian.TakesRowsInLanes"),
                        lowering.Capture(() => LowerDenseRows(rows)),
                        lowering.Capture(() => Iterate(scope.Loop!, Needs(alone), () => Lower(alone)))
                    )
                );
                rest = rest.Without(product);
            }
        }

        if (!rest.IsEmpty)
        {
            Iterate(scope.Loop!, Needs(rest), () => Lower(rest));
        }
    }

    /// <summary>A row is a gradient, so it is planned as one.  Null where rows differ in the parameters that they meet.</summary>
    private LoopGroup? DenseRows(Node loop, OuterProduct product)
    {
        Node[] effects =
        [
            .. product
                .Gradient.Scatters(graph)
                .Append(graph.Scatter(WeightBand, graph.Int(0), product.Weight))
                .Select(effect => graph.SumLike(loop, effect)),
        ];

        // A table would have to be filled before the loops around this one.
        Node[] roots = loop.Level == 0 ? Tabulation.Apply(graph, effects) : effects;
        bool IsTheRowsOwn(Node node) =>
            (node.Op == Op.Scatter && node[0].VariesWith(loop.Level))
            || (
                node.Op == Op.Sum && node.Level > loop.Level && node.Args.Take(2).Any(end => end.VariesWith(loop.Level))
            );
        return
            Schedule.LoopsByRange(graph, roots, node => node.Kind != Kind.Effect).ToArray() is [var rows]
            && !Walk.Reachable(rows.Loop.Effects).Any(IsTheRowsOwn)
            ? new LoopGroup(graph, loop.Level, [rows.Loop])
            : null;
    }

    private void LowerDenseRows(LoopGroup rows)
    {
        Node[] invariants = [.. rows.Invariants];
        lowering.Prepare(invariants);
        lowering.Define(invariants);
        Node length = lowering.Value(graph.Length(graph.Array(Arrays.Point)));
        Node weight = rows.Loops[0].Effects.Single(effect => effect is { Op: Op.Scatter, Integer: WeightBand });
        lowering.Iterate(
            rows.Level,
            rows.Loops[0],
            _ =>
            {
                row = graph.NewBuffer("jacobian", isActive: true);
                lowering.Add(new Resize(row, graph.Int(0), graph.Offset(length, 1), Clears: true));
                lowering.Prepare([.. rows.Loops[0].Effects.Where(effect => effect != weight), weight[1]]);
                lowering.Add(new Write(graph.At(row, length), lowering.Value(weight[1])));
                lowering.Add(
                    new Effect(
                        graph.Call(
                            Kind.Effect,
                            "",
                            "hessian.EndRows(ref {0}, {1}, {2})",
                            row,
                            length,
                            LaneNodes.Running(graph)
                        )
                    )
                );
            }
        );
    }

    private void SparseRow(Pullback gradient)
    {
        foreach ((Node index, Node derivative) in gradient.ByIndex(graph))
        {
            Call("hessian.AddToRow({0}, {1})", index, derivative);
        }

        foreach ((Node sum, _, Pullback term) in gradient.Loops)
        {
            Iterate(
                sum,
                Needs(term),
                () =>
                {
                    lowering.Prepare(Needs(term));
                    SparseRow(term);
                }
            );
        }
    }

    private void Call(string format, params Node[] arguments) =>
        lowering.Add(new Effect(graph.Call(Kind.Effect, "", format, [.. arguments.Select(lowering.Value)])));

    private void Iterate(Node sum, Node[] inside, Action body)
    {
        lowering.Define(NeedsBefore(sum, inside));
        lowering.Iterate(sum.Level, new Loop(sum[0], sum[1], [], []) { Site = graph.SiteOf(sum) }, _ => body());
    }

    private static List<Node> NeedsBefore(Node loop, Node[] inside) =>
        Walk.Invariants([loop[0], loop[1], .. inside], loop.Level);

    private Node[] Needs(HessianScope scope) =>
        [
            .. scope.Entries.SelectMany(entry => new[] { entry.Row, entry.Column, entry.Value }),
            .. scope.Products.SelectMany(product => Needs(product.Gradient).Append(product.Weight)),
            .. scope.Inner.Where(inner => !inner.IsEmpty).SelectMany(inner => NeedsBefore(inner.Loop!, Needs(inner))),
        ];

    private Node[] Needs(Pullback gradient) =>
        [
            .. gradient.ByIndex(graph).SelectMany(leaf => new[] { leaf.Index, leaf.Derivative }),
            .. gradient.Loops.SelectMany(loop => NeedsBefore(loop.Sum, Needs(loop.Term))),
        ];
}
