using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopForm;

/// <summary>Loops that passes add.</summary>
internal static class Copies
{
    /// <summary>Copies elements, from a start in one buffer to a start in another.</summary>
    public static For Copy(Graph graph, (Node Buffer, Node Start) source, (Node Buffer, Node Start) target, Node length)
    {
        Node k = graph.NewName("k", Kind.Int);
        Node At((Node Buffer, Node Start) run) => graph.At(run.Buffer, graph.Add(run.Start, k));
        return new For(k, graph.Int(0), length, [new Write(At(target), At(source))], Site: null);
    }
}
