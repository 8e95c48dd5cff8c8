using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes loops over data in the midst of a scalar method, such as a formula's. They pass through the loop form, and stay scalar.</summary>
internal sealed class InlineLoopWriter(ScalarWriter scalars)
{
    /// <summary>The local that holds the memory of the tables, which the method must declare if any is used.</summary>
    public const string Tables = "rowTables";

    private readonly Graph graph = scalars.Graph;

    public int TableCount { get; private set; }

    /// <summary>Runs the loops that the roots need, then the roots that are effects.</summary>
    public void Prepare(IReadOnlyList<Node> roots)
    {
        Schedule.Loops(graph, roots, scalars.IsKnown).ForEach(Write);
        foreach (Node effect in roots.Where(root => root.Kind == Kind.Effect))
        {
            scalars.Perform(effect);
        }
    }

    private void Write(LoopGroup group)
    {
        SumLowering lowering = new(graph, (_, _, _) => throw new InvalidOperationException("Data have no gradient."));
        Block program = lowering.Program(() =>
        {
            group.Invariants.ToList().ForEach(invariant => Import(lowering, invariant));
            foreach (Node table in group.Sums.Where(sum => sum.IsStored))
            {
                scalars.Bind(
                    table,
                    scalars.Local(graph.NameOf(table) ?? "table", scalars.Reservation(table, Tables, TableCount++))
                );
                lowering.SharedTables[table] = Table.In(graph, table, scalars.Text(table));
            }

            lowering.Run(group);
            foreach (Node sum in group.Sums.Where(sum => !sum.IsStored))
            {
                scalars.Bind(sum, scalars.Local(graph.NameOf(sum) ?? "sum", "0.0"));
                lowering.Add(
                    new Effect(graph.Call(Kind.Effect, "", $"{scalars.Text(sum)} = {{0}}", lowering.Value(sum)))
                );
            }
        });
        RoutineWriter.WriteInPlace(scalars, ExpressionTrees.Build(graph, program, dataMayChange: false));
    }

    private void Import(SumLowering lowering, Node known)
    {
        Node node = known.Op == Op.History ? known[0] : known;
        if (node.IsStored)
        {
            lowering.Bind(node, Table.In(graph, node, scalars.Text(node)));
        }
        else if (node.Op is not (Op.Constant or Op.Array))
        {
            lowering.Bind(
                node,
                lowering.Value(graph.Code(node.Kind, graph.NewNameFor(node).TypeName, scalars.Define(node)))
            );
        }
    }
}
