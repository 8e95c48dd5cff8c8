using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>Variables that count how often the body of a loop has been entered.</summary>
internal sealed class TripCounters(Graph graph)
{
    private readonly Dictionary<While, Variable> counters = [];

    public Node Of(While loop) =>
        graph.Read(
            counters.TryGetValue(loop, out Variable? counter)
                ? counter
                : counters[loop] = graph.NewVariable("trips", Kind.Int)
        );

    /// <summary>The block, with the statements that keep each counter that has been asked for.</summary>
    public List<Statement> AddTo(List<Statement> block) => [.. block.SelectMany(AddTo)];

    private Statement[] AddTo(Statement statement) =>
        statement switch
        {
            If branch => [new If(branch.Condition, AddTo(branch.Then), AddTo(branch.Otherwise))],
            While loop when counters.TryGetValue(loop, out Variable? counter) =>
            [
                new Assign(counter, graph.Int(0)),
                loop.With(
                    AddTo(loop.Header),
                    loop.Condition,
                    [new Assign(counter, graph.Offset(graph.Read(counter), 1)), .. AddTo(loop.Body)]
                ),
            ],
            While loop => [loop.With(AddTo(loop.Header), loop.Condition, AddTo(loop.Body))],
            _ => [statement],
        };
}
