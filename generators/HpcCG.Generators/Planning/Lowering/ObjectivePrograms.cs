using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>All that a closed form's plan runs in loop form: the sweeps that do not stream, and the second derivatives.</summary>
internal sealed class ObjectivePrograms
{
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="plan">The closed form's passes.</param>
    /// <param name="loops">What the loop form gives besides.</param>
    /// <param name="isOptimised">Whether the JIT will optimise them. If not, no second version of a loop is worth its code.</param>
    public ObjectivePrograms(Graph graph, ObjectivePlan plan, LoopPrograms loops, bool isOptimised)
    {
        // Where terms couple variables that lie far apart, the default takes L-BFGS unless memory bounds the passes anyway.
        bool isBanded = plan.Bands is { Bands: > 0, HasFarCoupling: false } || plan.Degree is 2;
        Loops = loops;
        graph.MostNodes = int.MaxValue;
        Sweeps = plan
            .Passes.SelectMany(pass => pass.Sweeps.Select(sweep => (sweep, pass)))
            .Where(pair => pair.sweep.Vectors is null)
            .ToDictionary(
                pair => pair.sweep,
                pair => new SweepProgram(
                    graph,
                    pair.sweep,
                    pair.pass.Tables,
                    isFrequent: isOptimised && (pair.pass == plan.Gradient || (pair.pass == plan.Taylor && isBanded))
                )
            );
        Costs = plan.Gradient.Sweeps.ToDictionary(
            sweep => sweep,
            sweep => new SweepCost(graph, Sweeps.Find(sweep)?.InLanes ?? []).Of(sweep)
        );
        ScalarLoops =
        [
            .. loops.ScalarLoops,
            .. plan
                .Gradient.Sweeps.SelectMany(sweep => Sweeps.Find(sweep)?.ScalarLoops ?? [])
                .GroupBy(finding => finding.Site, (_, same) => same.First()),
        ];

        (Node[]? product, HessianEntries? entries, ResidualPlan residuals) = plan.SecondOrder;
        Node ties = plan.SecondOrder.HiddenTies ?? graph.Zero;
        Product = product is null
            ? null
            : ProductLowering.Run(graph, product, ties.IsZero ? [] : [(ties, "pass.NoteTies({0})")]);
        GaussNewtonProduct =
            loops.Residuals is null && residuals.Roots is [var squares, var others, ..] roots
                ? ProductLowering.Run(
                    graph,
                    [.. roots.Skip(2)],
                    (squares, "HpcCG_squares = {0}"),
                    (others, "HpcCG_others = {0}")
                )
                : null;
        Block Lower(Node share) =>
            HessianLowering.Run(graph, entries!.Scope.RewriteEntries(HessianSplitter.WithResidualShare(graph, share)));
        Entries = entries is null ? null : Lower(graph.One);
        GaussNewtonEntries = entries is { HasResidualTerms: true } ? Lower(graph.Zero) : null;
    }

    public LoopPrograms Loops { get; }

    public Dictionary<Sweep, SweepProgram> Sweeps { get; }

    /// <summary>What each sweep of the gradient costs as it will run.</summary>
    public Dictionary<Sweep, Node> Costs { get; }

    /// <summary>The user's loops that no vector runs when the gradient is taken, and why.</summary>
    public Finding[] ScalarLoops { get; }

    /// <summary>Adds the Hessian times d to the gradient.</summary>
    public Block? Product { get; }

    /// <summary>Adds the Gauss-Newton matrix times d to it, and finds the size of the squares and how many terms are none.</summary>
    public Block? GaussNewtonProduct { get; }

    /// <summary>The whole Hessian.</summary>
    public Block? Entries { get; }

    /// <summary>The same entries in the same order, without the curvature of the residuals, which is most of the work.</summary>
    public Block? GaussNewtonEntries { get; }
}
