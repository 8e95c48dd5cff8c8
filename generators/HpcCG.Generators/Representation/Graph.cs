using HpcCG.Generators.Diagnostics;

namespace HpcCG.Generators.Representation;

/// <summary>Builds nodes, sharing equal ones and folding what is exact to fold.</summary>
internal sealed partial class Graph
{
    private readonly Dictionary<Node, Node> shared = new(new NodeContentComparer());
    private readonly List<Node> nodes = [];
    private readonly Dictionary<Node, string> names = [];
    private readonly Dictionary<Node, Site> sites = [];
    private int variableCount;

    public IReadOnlyList<Node> Nodes => nodes;

    /// <summary>Every stage builds nodes all the time, so this is where it learns that it is no longer wanted.</summary>
    public CancellationToken Cancellation { get; set; }

    public int MostNodes { get; set; } = Limits.DerivedNodes;

    public Node Zero => field ??= Real(0);

    public Node One => field ??= Real(1);

    public Node True => field ??= Bool(true);

    public Node False => field ??= Bool(false);

    public Node Real(double value) => Share(new(Op.Constant, Kind.Real) { Number = value == 0 ? 0 : value });

    public Node Int(int value) => Share(new(Op.Constant, Kind.Int) { Number = value });

    public Node Bool(bool value) => Share(new(Op.Constant, Kind.Bool) { Number = value ? 1 : 0 });

    public Node Default(Kind kind, string typeName) =>
        kind == Kind.Other ? Code(kind, typeName, $"default({typeName})") : Share(new(Op.Constant, kind));

    public Variable NewVariable(string name, Kind kind, string typeName = "", bool isActive = false) =>
        new(variableCount++, name, kind, typeName, isActive);

    public Node Read(Variable variable) =>
        Share(new(Op.Variable, variable.Kind) { Variable = variable, TypeName = variable.TypeName });

    public Node Index(int level) => Share(new(Op.Index, Kind.Int) { Number = level });

    /// <summary>A value unlike any other, with the reason why it has no closed form.</summary>
    public Node Opaque(Kind kind, string typeName, string reason, Site site) =>
        Locate(
            Share(
                new(Op.Opaque, kind)
                {
                    Number = nodes.Count,
                    Text = reason,
                    TypeName = typeName,
                }
            ),
            site
        );

    public Node Position => Share(new(Op.Position, Kind.Int));

    public Node Origin(int array) => Share(new(Op.Origin, Kind.Int) { Number = array });

    public Node Element(Node contents, Node index) => Share(new(Op.Element, Kind.Real, contents, index));

    /// <summary>A variable of a recurrence.</summary>
    public Node State(int level, int variable) =>
        Share(new(Op.State, Kind.Real) { Number = level, Coefficients = [variable] });

    public Node History(Node recurrence, int variable) =>
        Share(new(Op.History, Kind.Other, recurrence) { Number = variable, TypeName = "double" });

    public Node Array(string name) => Share(new(Op.Array, Kind.Other) { Text = name, TypeName = "double" });

    public Node Span(Node collection, string elementType) =>
        Share(new(Op.Span, Kind.Other, collection) { TypeName = elementType });

    public Node Length(Node array) => Share(new(Op.Length, Kind.Int, array));

    public Node Load(Node array, Node index, Node isInSlice, Node guard, Kind kind, string typeName = "")
    {
        if (
            isInSlice.Op == Op.InRange
            && isInSlice[0] == index
            && isInSlice[1].Op == Op.Length
            && isInSlice[1][0] == array
        )
        {
            isInSlice = True;
        }

        return Share(new(Op.Load, kind, array, index, isInSlice, guard) { TypeName = typeName });
    }

    public Node Code(Kind kind, string typeName, string format, params Node[] args) =>
        TruncatedConstant(format, args)
        ?? LongIntegers.Fold(this, format, args)
        ?? Foreign(Op.Code, kind, typeName, format, args);

    public Node Static(Kind kind, string typeName, string format, params Node[] args) =>
        Foreign(Op.Static, kind, typeName, format, args);

    public Node Member(Kind kind, string typeName, string format, params Node[] args) =>
        Foreign(Op.Member, kind, typeName, format, [.. args, True]);

    public Node Call(Kind kind, string typeName, string format, params Node[] args) =>
        Foreign(Op.Call, kind, typeName, format, [.. args, True]);

    public Node Sum(int level, Node from, Node to, Node term) =>
        term.IsZero ? term : Share(new(Op.Sum, term.Kind, from, to, term) { Number = level });

    /// <summary>A loop of one of the kinds in <see cref="Loops"/>, or a sum.</summary>
    public Node Loop(string kind, int level, params Node[] args) =>
        kind.Length == 0
            ? Sum(level, args[0], args[1], args[2])
            : Share(new(Op.Sum, kind == Loops.First ? Kind.Real : Kind.Other, args) { Number = level, Text = kind });

    /// <summary>An element of a table or a history, which holds it by construction.</summary>
    public Node Lookup(Node span, Node index) => Load(span, index, True, True, Kind.Real);

    /// <summary>Another term, summed over the same loop.</summary>
    public Node SumLike(Node sum, Node term) =>
        SiteOf(sum) is { } site
            ? Locate(Sum(sum.Level, sum[0], sum[1], term), site)
            : Sum(sum.Level, sum[0], sum[1], term);

    public Node Scatter(int band, Node index, Node value) =>
        Share(new(Op.Scatter, Kind.Effect, index, value) { Number = band });

    public Node Dot(Node[] coefficients) => Share(new(Op.Dot, Kind.Real, coefficients));

    /// <summary>The same operation on other arguments, folded again.</summary>
    public Node With(Node node, Node[] args)
    {
        if (args.SequenceEqual(node.Args))
        {
            return node;
        }

        return Inherit(Rebuild(node, args), node);
    }

    /// <summary>The same operation on what a function makes of each argument.</summary>
    public Node Map(Node node, Func<Node, Node> argument)
    {
        Node[]? changed = null;
        for (int k = 0; k < node.Args.Length; k++)
        {
            if (argument(node[k]) is var mapped && mapped != node[k])
            {
                (changed ??= [.. node.Args])[k] = mapped;
            }
        }

        return changed is null ? node : Inherit(Rebuild(node, changed), node);
    }

    /// <summary>Gives a node the name and place of the one that it replaces.</summary>
    public Node Inherit(Node result, Node node)
    {
        if (names.TryGetValue(node, out string? name))
        {
            Name(result, name);
        }

        return sites.TryGetValue(node, out Site? site) ? Locate(result, site) : result;
    }

    /// <summary>Suggests the name that generated code gives the node. The first suggestion stands.</summary>
    public Node Name(Node node, string name)
    {
        if (name.Length > 0 && !node.IsConstant && !names.ContainsKey(node))
        {
            names[node] = name;
        }

        return node;
    }

    public string? NameOf(Node node) => names.TryGetValue(node, out string? name) ? name : null;

    public Node Locate(Node node, Site site)
    {
        if (!sites.ContainsKey(node))
        {
            sites[node] = site;
        }

        return node;
    }

    public Site? SiteOf(Node node) => sites.TryGetValue(node, out Site? site) ? site : null;

    private Node Foreign(Op op, Kind kind, string typeName, string format, Node[] args) =>
        Share(new(op, kind, args) { Text = format, TypeName = kind == Kind.Other ? typeName : "" });

    private Node Rebuild(Node node, Node[] a) =>
        node.Op switch
        {
            Op.Add => Add(a[0], a[1]),
            Op.Subtract => Subtract(a[0], a[1]),
            Op.Multiply => Multiply(a[0], a[1]),
            Op.Divide => Divide(a[0], a[1]),
            Op.Negate => Negate(a[0]),
            Op.Function => Function(node.Text, a),
            Op.ToReal => ToReal(a[0]),
            Op.Linear => Linear(node.Integer, a.Select((atom, k) => (atom, node.Coefficients[k]))),
            Op.Product => a.Aggregate(Multiply),
            Op.Quotient => Quotient(a[0], a[1]),
            Op.Remainder => Remainder(a[0], a[1]),
            Op.Less or Op.LessOrEqual or Op.Equal => Compare(node.Op, a[0], a[1]),
            Op.InRange => InRange(a[0], a[1]),
            Op.NonNegative => NonNegative(a[0]),
            Op.IsExact => IsExact(a[0]),
            Op.Within => Within(a[0], a[1]),
            Op.Likely or Op.AwayFromEnds => Expect(node.Op, a[0]),
            Op.Threshold => Threshold(a[0], node.Integer),
            Op.Not => Not(a[0]),
            Op.And => And(a[0], a[1]),
            Op.Or => Or(a[0], a[1]),
            Op.Select => Select(a[0], a[1], a[2]),
            Op.Load => Load(a[0], a[1], a[2], a[3], node.Kind, node.TypeName),
            Op.Sum => Loop(node.Text, node.Level, a),
            Op.Code => Code(node.Kind, node.TypeName, node.Text, a),

            _ => Share(
                new(node.Op, node.Kind, a)
                {
                    Number = node.Number,
                    Text = node.Text,
                    TypeName = node.TypeName,
                }
            ),
        };

    private Node Share(Node node)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (shared.TryGetValue(node, out Node? known))
        {
            return known;
        }

        if (nodes.Count >= MostNodes)
        {
            throw new RefusalException(Limits.TooLarge(site: null));
        }

        node.Seal(nodes.Count);
        nodes.Add(node);
        return shared[node] = node;
    }
}
