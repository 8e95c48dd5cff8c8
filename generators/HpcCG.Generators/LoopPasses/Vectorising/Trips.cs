using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>How often the loops that the vectoriser adds run, in terms of those that they were made from.</summary>
internal sealed class Trips(Graph graph)
{
    private readonly Dictionary<Node, (Node Original, double Factor, double Constant)> made = [];

    /// <summary>Notes the trips that a loop makes for each one of its original's, and besides.</summary>
    public void Note(Node key, Node original, double factor = 1, double constant = 0) =>
        made[key] = (original, factor, constant);

    /// <param name="loop">Any loop.</param>
    /// <param name="ofOriginal">The trips of a loop that was there before, by its key.</param>
    public Node Of(Loop loop, Func<Node, Node> ofOriginal) =>
        !made.ContainsKey(loop.Key) && loop is For counted && graph.Distance(counted.To, counted.From) is { } known
            ? graph.Real(known)
            : Of(loop.Key, ofOriginal);

    private Node Of(Node key, Func<Node, Node> ofOriginal) =>
        made.TryGetValue(key, out var part)
            ? graph.Add(graph.Scale(part.Factor, Of(part.Original, ofOriginal)), graph.Real(part.Constant))
            : ofOriginal(key);
}
