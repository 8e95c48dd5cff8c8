using HpcCG.Generators.Analysis;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>One pass over the variables: its results, its effects, and the sweeps that they need.</summary>
internal sealed record PassPlan(string Name, Node[] Results, Node[] Effects, Sweep[] Sweeps)
{
    public string Purpose { get; init; } = "";

    /// <summary>The loops whose results it stores. Each one's place here is its slot in the pass's tables.</summary>
    public List<Node> Tables { get; } = [.. Sweeps.SelectMany(sweep => sweep.Group.Sums).Where(loop => loop.IsStored)];

    public static PassPlan Of(Graph graph, string name, Node[] results, IEnumerable<Node> effects)
    {
        Node[] roots = Tabulation.Apply(graph, [.. results, .. Schedule.Combine(graph, [.. effects])]);
        Sweep[] sweeps =
        [
            .. Schedule.Loops(graph, roots, _ => false).Select((group, k) => new Sweep(graph, group, $"{name}{k + 1}")),
        ];
        return new(name, [.. roots.Take(results.Length)], [.. roots.Skip(results.Length)], sweeps);
    }
}

/// <summary>The four passes of an objective, and what the runtime may assume of them.</summary>
internal sealed class ObjectivePlan
{
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="form">Its closed form.</param>
    public ObjectivePlan(Graph graph, ClosedForm form)
    {
        Form = form;
        Pullback pullback = Reverse.Of(graph, form.Value);
        Degree = form.IsComplete ? Series.DegreeOf(form.Value) : null;
        Bands = form.IsComplete
            ? Differentiation.Hessian.Of(graph, form.Value, pullback)
            : Differentiation.Hessian.None;
        var along = Series.AlongDirection(graph);

        TieCounter = new TieCounter(graph, form.Value);
        Data = form.IsComplete ? ListData([form.Value, form.Throws, .. form.Checks]) : null;
        Value = PassPlan.Of(graph, "Value", form.IsComplete ? [form.Value, form.Throws] : [], form.Checks) with
        {
            Purpose = "f(x).",
        };

        Gradient = (
            !form.IsComplete
                ? PassPlan.Of(graph, "Gradient", [], [])
                : WithoutWaiting(graph, form, TieCounter)
                    ?? PassPlan.Of(
                        graph,
                        "Gradient",
                        [form.Value, form.Throws, TieCounter.Ties],
                        [.. form.Checks, .. pullback.Scatters(graph)]
                    )
        ) with
        {
            Purpose = "f(x) and its gradient.",
        };
        Taylor = PassPlan.Of(
            graph,
            "Taylor",
            [
                .. Enumerable
                    .Range(2, Math.Max(Degree ?? 2, 2) - 1)
                    .Select(order => along.Coefficient(form.Value, order)),
            ],
            []
        ) with
        {
            Purpose = "The coefficients of f(x + t d) in t, from the second on.",
        };
        Hessian = PassPlan.Of(graph, "Hessian", [], Bands.Effects) with
        {
            Purpose = "The Hessian's diagonal, and the bands beside it.",
        };

        if (Gradient.Sweeps.FirstOrDefault(sweep => sweep.Group.HasEffects) is { CanWriteGradient: true } writer)
        {
            writer.Fusion = Fusion.Gradient;
        }

        // A call could throw, and leave x half moved.
        if (Taylor.Sweeps.FirstOrDefault() is { UpdatedAccess: not null, IsSerial: false } reader)
        {
            reader.Fusion = Fusion.Update;
        }

        SecondOrder = SecondOrderPlan.Of(graph, form, Bands, TieCounter);
    }

    public ClosedForm Form { get; }

    public TieCounter TieCounter { get; }

    /// <summary>Every collection that it reads, or null if they cannot all be named before a pass.</summary>
    public Node[]? Data { get; }

    public int? Degree { get; }

    public Hessian Bands { get; }

    public SecondOrderPlan SecondOrder { get; }

    public PassPlan Value { get; }

    public PassPlan Gradient { get; }

    public PassPlan Taylor { get; }

    public PassPlan Hessian { get; }

    public PassPlan[] Passes => [Value, Gradient, Taylor, Hessian];

    /// <summary>Whether the gradient needs no clearing first.</summary>
    public bool OverwritesGradient => Gradient.Sweeps.Any(sweep => sweep.Fusion == Fusion.Gradient);

    /// <summary>Whether one sweep completes the gradient, so that a trial point is formed in registers and never stored.</summary>
    public bool IsFused =>
        OverwritesGradient
        && Gradient.Sweeps.Concat(Value.Sweeps).All(sweep => sweep.Vectors is not null)
        && Gradient.Tables.Count == 0
        && Gradient.Sweeps.Count(sweep => sweep.Group.HasEffects) == 1;

    /// <summary>
    /// A loop that may return a constant has a gradient only if no iteration does. Finding that out first would gather
    /// everything twice. So the gradient is taken at once, and a fourth result says when to clear it. Null if f has no such form.
    /// </summary>
    private static PassPlan? WithoutWaiting(Graph graph, ClosedForm form, TieCounter tieCounter)
    {
        if (
            form.Value is not { Op: Op.Select, Args: [{ HasSum: true } test, var then, var otherwise] }
            || then.IsActive == otherwise.IsActive
        )
        {
            return null;
        }

        Node isConstant = then.IsActive ? graph.Not(test) : test;
        List<Node> scatters = Reverse.Of(graph, then.IsActive ? then : otherwise).Scatters(graph);
        var pass = PassPlan.Of(
            graph,
            "Gradient",
            [form.Value, form.Throws, tieCounter.Ties, isConstant],
            [.. form.Checks, .. scatters]
        );

        // A sweep that streams is cheap to repeat, and may be fused with products that clearing would spoil.
        return pass.Sweeps.Any(sweep => sweep is { Vectors: null, Group.HasEffects: true }) ? pass : null;
    }

    private static Node[]? ListData(Node[] roots)
    {
        List<Node> nodes = Walk.Reachable(roots);
        Node[] spans = [.. nodes.Where(node => node.Op == Op.Span)];
        return
            nodes.Any(node => node is { Op: Op.Call } or { Op: Op.Static, Args.Length: > 0 })
            || spans.Any(span => span.Loops != 0 || span.HasSum || span.DependsOnPoint)
            ? null
            : spans;
    }
}
