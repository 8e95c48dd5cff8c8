using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>A part of a value on its way into f, and the derivative of that value by it.</summary>
internal abstract record Term(Node Factor)
{
    /// <summary>Whether x chooses it in place of something else, as it does a penalty outside a domain.</summary>
    public bool IsChosen { get; init; }

    public virtual Term Map(Func<Node, Node> node) => this with { Factor = node(Factor) };
}

/// <summary>The square of a residual.</summary>
internal sealed record Square(Node Factor, Node Residual) : Term(Factor)
{
    public override Term Map(Func<Node, Node> node) => this with { Factor = node(Factor), Residual = node(Residual) };
}

/// <summary>A variable or an element that holds earlier terms.</summary>
internal sealed record Subtotal(Node Factor, Node Place) : Term(Factor)
{
    /// <summary>Whether it holds their root, and the term is its square.</summary>
    public bool IsRoot { get; init; }

    public Node Name => Place.Op == Op.Load ? Place[0] : Place;
}

/// <summary>Says that a square passes through a robust loss, or that a constant has taken its place.</summary>
internal sealed record Loss(Node Factor) : Term(Factor);

/// <summary>Anything else that depends on x. Where it counts, f is no fit.</summary>
internal sealed record Other(Node Factor) : Term(Factor);
