using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Model;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the second Taylor coefficient of any procedure along d, carrying two coefficients beside each value.</summary>
internal sealed class CurvatureWriter(Graph graph, CodeWriter code, Procedure procedure)
    : StatementWriter(graph, code, procedure)
{
    private static readonly string[] ScratchArrays = [Arrays.Scratch, Arrays.ScratchSlope, Arrays.ScratchCurvature];

    private readonly Dictionary<Variable, Variable[]> coefficients = [];
    private Series series = null!;

    public void Write(string name)
    {
        series = new Series(Graph, Seed);
        MethodName = name;
        (string, string)[] locals =
        [
            ("x", "var x = pass.X;"),
            ("d", "var d = pass.D;"),
            ("tape", "var tape = pass.Tape.Rewind();"),
            .. ScratchArrays.Select(array => (array, $"var {array} = default(global::System.Span<double>);")),
        ];
        Code.Line(KernelWriter.Optimized);
        Code.Method(
            $"private double {name}(Hpc::Pass pass)",
            () =>
                Code.WithLocals(
                    locals,
                    () =>
                    {
                        DeclareVariables();
                        foreach (Variable variable in Variables.Where(v => v.IsActive))
                        {
                            string stem = Scalars.Variables[variable].TrimStart('@');
                            coefficients[variable] =
                            [
                                variable,
                                Graph.NewVariable(stem + "Slope", Kind.Real),
                                Graph.NewVariable(stem + "Curvature", Kind.Real),
                            ];
                            foreach (var declared in coefficients[variable].Skip(1))
                            {
                                Declare(declared);
                            }
                        }

                        WriteBlock(Procedure.Body);
                        Node result = series.Coefficient(Procedure.Results[0], 2);
                        Scalars.Scope([result], () => Code.Line($"return {Scalars.Text(result)};"));
                    }
                )
        );
    }

    protected override string AllocationCall(string length) =>
        $"tape.Allocate({length}, {string.Join(", ", ScratchArrays.Select(array => $"ref {array}"))})";

    protected override void WriteActive(Assign assignment) =>
        AssignAll(assignment.Value, order => Scalars.Variables[coefficients[assignment.Target][order]]);

    protected override void WriteStore(Store store)
    {
        string index = Scalars.Names.Fresh("index");
        Scalars.Scope(
            [],
            () =>
                Code.Line(
                    $"var {index} = {Scalars.Text(Graph.Select(store.Element[2], store.Element[1], Graph.Int(-1)))};"
                )
        );
        AssignAll(store.Value, order => $"{ScratchArrays[order]}[{index}]");
    }

    private Node? Seed(Node node, int order) =>
        node switch
        {
            { Op: Op.Variable } => Graph.Read(coefficients[node.Variable!][order]),
            { Op: Op.Load } when node.IsLoadOf(Arrays.Point) => Series.DirectionTerm(Graph, node, order),
            { Op: Op.Load } => Graph.With(node, [Graph.Array(ScratchArrays[order]), node[1], node[2], node[3]]),
            _ => null,
        };

    // A coefficient depends only on those of its own order and below, so the highest is assigned first.
    private void AssignAll(Node value, Func<int, string> target)
    {
        Node[] values = [.. Enumerable.Range(0, 3).Select(order => series.Coefficient(value, order))];
        Scalars.Scope(
            values,
            () =>
            {
                for (int order = 2; order >= 0; order--)
                {
                    Code.Line($"{target(order)} = {Scalars.Text(values[order])};");
                }
            }
        );
    }
}
