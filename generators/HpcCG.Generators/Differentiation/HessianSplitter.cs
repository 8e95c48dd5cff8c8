using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>Splits an objective into terms, and takes the Hessian of each in the form that suits it.</summary>
/// <param name="graph">The objective's graph.</param>
/// <param name="reweights">Whether to take robust losses for weighted squares, and refuse any other term that is no square.</param>
internal sealed class HessianSplitter(Graph graph, bool reweights)
{
    /// <summary>A term with more variables than this would have too many pairs to write out.</summary>
    private const int MostPairedVariables = 12;

    /// <summary>Shared terms are visited once for each use, which could go on and on.</summary>
    private const int MostVisits = 2000;

    private bool isLeastSquares = true;
    private bool hasLosses;
    private bool hasResidualTerms;
    private bool canBeExact = true;
    private int visits;

    /// <summary>1 if the runtime asks for the exact Hessian, and 0 for the Gauss-Newton matrix.</summary>
    private static Node ResidualShareIn(Graph graph) => graph.Code(Kind.Real, "", "hessian.ResidualShare");

    /// <summary>Settles that choice at build time.</summary>
    public static Rewriter WithResidualShare(Graph graph, Node share)
    {
        Node unknown = ResidualShareIn(graph);
        return new Rewriter(graph, (_, node) => node == unknown ? share : null);
    }

    public HessianEntries? Split(Node value)
    {
        HessianScope whole = new(null, null);
        bool isSplit = HasFixedPattern(value) && Visit(value, new Adjoint(graph.True, graph.One), whole, isTerm: true);
        return isSplit && !whole.IsEmpty && (isLeastSquares || !reweights)
            ? new HessianEntries(whole, isLeastSquares && !hasLosses, hasResidualTerms, canBeExact)
            {
                IsReweighted = hasLosses,
            }
            : null;
    }

    /// <summary>The runtime orders the matrix once, so which entries there are must not depend on x.</summary>
    private static bool HasFixedPattern(Node value) =>
        ActiveNodes(value, intoSums: true)
            .All(node =>
                node.Op switch
                {
                    Op.Load => node.IsLoadOf(Arrays.Point) && !node[1].DependsOnPoint,
                    Op.Sum => node.IsPlainSum && !node[0].DependsOnPoint && !node[1].DependsOnPoint,
                    _ => true,
                }
            );

    private static List<Node> ActiveNodes(Node root, bool intoSums) =>
        Walk.Reachable([root], node => node.IsActive && node.Op != Op.Load && (intoSums || node.Op != Op.Sum))
            .FindAll(node => node.IsActive);

    /// <summary>Adds the node's Hessian, times the weight. A term is a part of f itself, and not of some function's argument.</summary>
    private bool Visit(Node node, Adjoint weight, HessianScope scope, bool isTerm)
    {
        if (++visits > MostVisits || (reweights && !isLeastSquares))
        {
            return false;
        }

        if (!node.IsActive || node.Op == Op.Load || weight.Value.IsZero)
        {
            isLeastSquares &= !isTerm || !node.IsActive;
            return true;
        }

        if (node.Op == Op.Sum)
        {
            bool isNested = scope.Loop is null || node.Level > scope.Loop.Level;
            return isNested && Visit(node[2], weight, scope.Enter(node), isTerm);
        }

        if (reweights && IsLossInBranches(node, weight, scope))
        {
            return AddLoss(node, weight, scope);
        }

        if (Partials.IsLinear(node))
        {
            return Partials
                .Of(graph, node)
                .All(partial => Visit(partial.Argument, Times(weight, partial.Factor, partial.When), scope, isTerm));
        }

        if (isTerm && AsSquare(node) is var (factor, residual))
        {
            return AddSquare(residual, Times(weight, factor, graph.True), scope);
        }

        if (reweights)
        {
            return AddLoss(node, weight, scope);
        }

        isLeastSquares &= !isTerm;
        bool isFlat = !ActiveNodes(node, intoSums: false).Any(part => part.Op == Op.Sum);
        return (isFlat && AddPairs(node, weight, scope)) || AddFunctionOfOneValue(node, weight, scope);
    }

    private Adjoint Times(Adjoint weight, Node factor, Node when) =>
        new(graph.And(weight.Guard, when), graph.Multiply(weight.Value, factor));

    /// <summary>Reads a product such as k * r * r, however it is bracketed.</summary>
    private (Node Factor, Node Residual)? AsSquare(Node product)
    {
        if (product.Op != Op.Multiply)
        {
            return null;
        }

        (Node left, Node first) = WithoutFactors(product[0]);
        (Node right, Node second) = WithoutFactors(product[1]);
        return first == second ? (graph.Multiply(left, right), first) : null;
    }

    private (Node Factor, Node Core) WithoutFactors(Node node)
    {
        if (node.Op is not (Op.Multiply or Op.Divide or Op.Negate) || !Partials.IsLinear(node))
        {
            return (graph.One, node);
        }

        Partial partial = Partials.Of(graph, node).Single();
        (Node factor, Node core) = WithoutFactors(partial.Argument);
        return (graph.Multiply(partial.Factor, factor), core);
    }

    /// <summary>The Gauss-Newton part. Meshes get the rest too, since tension stiffens them; fits do better without.</summary>
    private bool AddSquare(Node residual, Adjoint weight, HessianScope scope)
    {
        Adjoint twice = weight with { Value = graph.Scale(2, weight.Value) };
        isLeastSquares &= !(weight.Value.IsConstant && weight.Value.Number < 0);
        AddResidualCurvature(residual, Times(twice, residual, graph.True), scope);
        return AddOuterProduct(residual, twice, scope);
    }

    private void AddResidualCurvature(Node residual, Adjoint weight, HessianScope scope)
    {
        bool isCurved = Series.DegreeOf(residual) is not 1;
        canBeExact &= IsMesh(residual) || !isCurved;
        if (IsMesh(residual) && isCurved)
        {
            AddPairs(residual, OnlyIfExact(weight), scope);
        }
    }

    private Adjoint OnlyIfExact(Adjoint weight)
    {
        hasResidualTerms = true;
        return Times(weight, graph.One, graph.Compare(Op.Less, graph.Zero, ResidualShareIn(graph)));
    }

    /// <summary>Whether it has no inner sum, and reads a few variables, which differ from one iteration to the next.</summary>
    private static bool IsMesh(Node term) =>
        ActiveNodes(term, intoSums: false) is var parts
        && parts.All(part => part.Op != Op.Sum)
        && parts.Any(part => part.Op == Op.Load && part[1].Loops != 0)
        && parts.Count(part => part.Op == Op.Load) <= MostPairedVariables;

    /// <summary>Whether it reads other variables in each iteration of the loop around it, unlike a row of a dense fit.</summary>
    private static bool IsSparse(Node term, HessianScope scope) =>
        scope.Loop is { } loop && Walk.PointIndices(term).Any(index => index.VariesWith(loop.Level));

    /// <summary>Such as Huber's. Taken whole, its squares are written once, and not once for each branch.</summary>
    private bool IsLossInBranches(Node term, Adjoint weight, HessianScope scope) =>
        term.Op == Op.Select
        && !term.Args.All(branch => RobustLosses.IsSumOfSquares(branch, IsSquare))
        && IsSparse(term, scope)
        && RobustLosses.SquaresOf(term, weight.Value, IsSquare) is not null;

    private bool IsSquare(Node node) => !Partials.IsLinear(node) && AsSquare(node) is not null;

    /// <summary>A loss g(s) of a sum of squares counts as g'(s) s, and a loss g(r) of a residual as g'(r) / 2r times its square.</summary>
    private bool AddLoss(Node term, Adjoint weight, HessianScope scope)
    {
        hasLosses = true;
        if (!IsSparse(term, scope))
        {
            return false;
        }

        if (RobustLosses.SquaresOf(term, weight.Value, IsSquare) is { } squares)
        {
            (Node slope, Node curvature) = Derivatives(term, squares);
            return Visit(squares, Times(weight, slope, graph.True), scope, isTerm: true)
                && AddLossCurvature(squares, Times(weight, curvature, graph.True), scope);
        }

        if (RobustLosses.ResidualOf(term, weight, isInBranch: weight.Guard != graph.True) is { } residual)
        {
            (Node slope, Node curvature) = Derivatives(term, residual);
            Node secant = graph.Select(
                graph.Compare(Op.Equal, residual, graph.Zero),
                curvature,
                graph.Divide(slope, residual)
            );
            AddResidualCurvature(residual, Times(weight, slope, graph.True), scope);
            Node isExact = OnlyIfExact(new Adjoint(graph.True, graph.One)).Guard;
            return AddOuterProduct(
                residual,
                Times(weight, graph.Select(isExact, curvature, secant), graph.True),
                scope
            );
        }

        return false;
    }

    /// <summary>What reweighting leaves out of the exact Hessian.</summary>
    private bool AddLossCurvature(Node argument, Adjoint weight, HessianScope scope)
    {
        canBeExact &= IsMesh(argument);
        return !IsMesh(argument) || AddOuterProduct(argument, OnlyIfExact(weight), scope);
    }

    private (Node Slope, Node Curvature) Derivatives(Node function, Node argument)
    {
        Series series = new(
            graph,
            (node, order) =>
                node != argument ? null
                : order == 1 ? graph.One
                : graph.Zero
        );
        Node curvature = graph.Scale(2, series.Coefficient(function, 2));
        return (series.Coefficient(function, 1), curvature);
    }

    /// <summary>For g(u), that is g'' times the outer product of the gradient of u, plus g' times the Hessian of u.</summary>
    private bool AddFunctionOfOneValue(Node function, Adjoint weight, HessianScope scope)
    {
        if (RobustLosses.SoleArguments(function).LastOrDefault() is not { } argument)
        {
            return false;
        }

        (Node slope, Node curvature) = Derivatives(function, argument);
        return AddOuterProduct(argument, Times(weight, curvature, graph.True), scope)
            && Visit(argument, Times(weight, slope, graph.True), scope, isTerm: false);
    }

    private bool AddOuterProduct(Node value, Adjoint weight, HessianScope scope)
    {
        if (weight.Value.IsZero)
        {
            return true;
        }

        // A sum that all rows share would make every row as long as x.
        if (
            scope.Loop is { } loop
            && ActiveNodes(value, intoSums: true).Any(part => part.Op == Op.Sum && !part.VariesWith(loop.Level))
        )
        {
            return false;
        }

        Pullback gradient = Reverse.Of(graph, value);
        (Node Index, Node Derivative)[] leaves = [.. gradient.ByIndex(graph)];
        if (gradient.Loops.Count > 0 || leaves.Length > MostPairedVariables)
        {
            scope.Products.Add(new OuterProduct(weight.Masked(graph), gradient));
            return gradient.IsTermwise;
        }

        AddEachPair(
            leaves,
            (a, b) => weight with { Value = graph.Multiply(graph.Multiply(weight.Value, a.Derivative), b.Derivative) },
            scope
        );
        return true;
    }

    /// <summary>The exact second derivatives of a term with no inner sum.</summary>
    private bool AddPairs(Node term, Adjoint weight, HessianScope scope)
    {
        (Node Index, Node Derivative)[] leaves = [.. Reverse.Of(graph, term).ByIndex(graph)];
        if (leaves.Length > MostPairedVariables)
        {
            return false;
        }

        Dictionary<Node, Series> byElement = leaves.ToDictionary(
            leaf => leaf.Index,
            leaf => new Series(
                graph,
                (node, _) =>
                    node.Op != Op.Load ? null
                    : node[1] == leaf.Index ? graph.One
                    : graph.Zero
            )
        );
        AddEachPair(
            leaves,
            (a, b) => Times(weight, byElement[b.Index].Coefficient(a.Derivative, 1), graph.True),
            scope
        );
        return true;
    }

    private void AddEachPair(
        (Node Index, Node Derivative)[] leaves,
        Func<(Node Index, Node Derivative), (Node Index, Node Derivative), Adjoint> second,
        HessianScope scope
    )
    {
        for (int a = 0; a < leaves.Length; a++)
        {
            for (int b = a; b < leaves.Length; b++)
            {
                Node value = second(leaves[a], leaves[b]).Masked(graph);
                scope.Add(graph, leaves[a].Index, leaves[b].Index, a == b ? graph.Scale(0.5, value) : value);
            }
        }
    }
}
