using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>The second derivatives that an objective gets besides its bands.</summary>
/// <param name="Product">The effects that add the Hessian times d to the gradient, or null.</param>
/// <param name="Entries">The whole Hessian, or null.</param>
/// <param name="Residuals">What a least-squares fit needs besides.</param>
internal sealed record SecondOrderPlan(Node[]? Product, HessianEntries? Entries, ResidualPlan Residuals)
{
    /// <summary>Beyond this, second derivatives would cost more to build than they are likely to save.</summary>
    private const int MostNodes = 1500;

    /// <summary>Above zero where the product cannot be trusted, though the gradient can.</summary>
    public Node? HiddenTies { get; private init; }

    /// <summary>Whether the closed form gives the whole Hessian, as entries or as bands.</summary>
    public bool HasMatrix { get; private init; }

    /// <summary>Such a closed form gives no Hessian, and its gradient is a method too long for the JIT to optimise.</summary>
    public static bool IsTooLong(Node value) => Walk.Reachable([value]).Count > MostNodes;

    public static SecondOrderPlan Of(Graph graph, ClosedForm form, Hessian bands, TieCounter tieCounter)
    {
        bool isTooLarge = graph.Nodes.Count > Limits.DerivedNodes / 20 || IsTooLong(form.Value);
        if (!form.IsComplete || isTooLarge)
        {
            return new(null, null, ResidualPlan.Of(graph, form, entries: null, mayWrite: false));
        }

        Node slope = Series.AlongDirection(graph).Coefficient(form.Value, 1);
        Node[] product = Tabulation.Apply(graph, Schedule.Combine(graph, Reverse.Of(graph, slope).Scatters(graph)));
        bool areBandsEnough = AreBandsEnough(form.Value, bands);
        HessianEntries? entries = areBandsEnough ? null : HessianEntries.WithReweighting(graph, form.Value);
        var residuals = ResidualPlan.Of(graph, form, entries, mayWrite: true);

        // A call that is known only by its slope has a curvature that nothing here can see.
        bool isExact = !Walk.Reachable([form.Value]).Any(node => node.Text == MathFunctions.WithSlope);
        SecondOrderPlan plan = isExact
            ? new(product, entries, residuals) { HiddenTies = tieCounter.CountHiddenTies(form.Value) }
            : new(null, entries is { IsLeastSquares: true } ? entries with { CanBeExact = false } : null, residuals);
        return plan with { HasMatrix = areBandsEnough || plan.Entries is not null };
    }

    /// <summary>Bands leave out what couples parameters that all terms share.</summary>
    private static bool AreBandsEnough(Node value, Hessian bands) =>
        bands is { Bands: > 0, HasFarCoupling: false }
        && Walk.PointIndices(value).Any(index => index.Loops != 0)
        && !Walk.Reachable([value]).Any(IsFitOfSharedParameters);

    /// <summary>A loop over data whose terms all read the same few parameters, whatever prior another loop puts on them.</summary>
    private static bool IsFitOfSharedParameters(Node loop) =>
        loop.IsPlainSum
        && Walk.PointIndices(loop[2]) is { Length: > 1 } indices
        && indices.All(index => index.Loops == 0);
}
