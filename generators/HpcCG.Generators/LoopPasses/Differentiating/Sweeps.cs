using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>What some instructions become in reverse mode: the code that computes their values, and that which passes their adjoints back.</summary>
internal sealed record Sweeps(Block Forward, Block Backward)
{
    /// <summary>This, with the other inside it: later on the way forward, and earlier on the way back.</summary>
    public Sweeps Then(Sweeps inner) => new([.. Forward, .. inner.Forward], [.. inner.Backward, .. Backward]);
}

/// <summary>A buffer that the forward sweep fills and the backward sweep empties. Its top is the cell that counts its elements.</summary>
internal sealed record SavedValues(Node Buffer, Node Top)
{
    public static SavedValues New(Graph graph, string name, bool isActive) =>
        new(graph.NewBuffer(name, isActive), graph.NewName(name + "Count", Kind.Int));

    public Block Open(Graph graph) =>
        [new Write(Top, graph.Int(0)), new Resize(Buffer, graph.Int(0), graph.Int(0), Clears: false)];

    /// <summary>Adds rows on the way forward and takes them off on the way back. Either way, the variable says where they start.</summary>
    public Sweeps Frame(Graph graph, Node forwardStart, Node backwardStart, Node rows, int width)
    {
        Resize resize = new(Buffer, forwardStart, rows, Clears: false, width);
        Node below = graph.Subtract(Top, graph.Multiply(graph.Int(width), rows));
        return new(
            [new Let(forwardStart, Top), resize, new Write(Top, resize.End(graph))],
            [new Let(backwardStart, below), new Write(Top, backwardStart)]
        );
    }
}
