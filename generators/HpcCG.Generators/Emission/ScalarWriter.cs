using System.Globalization;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Where scalar code runs, which decides how it reads x and what a fault does.</summary>
internal enum Dialect
{
    /// <summary>Between sweeps. A fault gives zero and is reported to the pass.</summary>
    Pass,

    /// <summary>Inside a sweep, with x and d in locals. Faults as above.</summary>
    Kernel,

    /// <summary>In the user's own order, or under the exact guard. A fault throws.</summary>
    Checked,
}

/// <summary>Writes nodes as scalar C#.</summary>
internal class ScalarWriter(Graph graph, CodeWriter code, Dialect dialect) : ExpressionWriter(graph, code, new Names())
{
    public const string Gradient = "gradient";

    /// <summary>The local that holds the memory of a kernel's own tables.</summary>
    public const string RowTables = "rowTables";

    private readonly HashSet<Node> inRange = [];

    public int RowTableCount { get; private set; }

    /// <summary>
    /// Whether x may stand for a point along the direction, which is only so in a flat sweep. Elsewhere a load is simpler.
    /// That matters, since the JIT stops inlining into a method once it has about a thousand locals.
    /// </summary>
    public bool MayBeOnLine { get; init; } = true;

    /// <summary>Whether scatters go to the bands of the Hessian, rather than to the gradient.</summary>
    public bool WritesHessian { get; init; }

    /// <summary>What follows a collection in the call that views it as a span.</summary>
    public string SpanArguments { get; init; } = ", pass";

    protected override string Library => "double";

    public static string TypeOf(Kind kind, string typeName) =>
        kind switch
        {
            Kind.Real => "double",
            Kind.Int => "int",
            Kind.Bool => "bool",
            _ => typeName,
        };

    public static string Band(int band) => band == 0 ? "diagonal" : $"band{band}";

    /// <summary>The local that a scatter adds to.</summary>
    public string Target(int band) => WritesHessian ? Band(band) : Gradient;

    public static string Number(int value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Moves a flat loop out of a kernel, which leaves the JIT more room to inline into both.</summary>
    public void Outline(
        string function,
        LoopGroup group,
        Dictionary<Node, string> totals,
        string? interior,
        Action body
    )
    {
        const string Values = "global::System.Span<double>";
        const string Vector = "global::System.ReadOnlySpan<double>";
        static string TypeOfLocal(Node node) =>
            node.IsStored || node.Op == Op.History ? Values
            : node.Op == Op.Span ? $"global::System.ReadOnlySpan<{node.TypeName}>"
            : TypeOf(node.Kind, node.TypeName);

        (string, string)[] locals =
        [
            ("pass", "Hpc::Pass"),
            ("x", Vector),
            ("d", Vector),
            ("xStart", "ref double"),
            ("dStart", "ref double"),
            ("alpha", "double"),
            ("hessian", "Hpc::HessianSink"),
            (Gradient, Values),
            .. Enumerable.Range(0, KernelContract.FarthestBand + 1).Select(band => (Band(band), Values)),
            .. totals.Select(total => (total.Value, total.Key.IsStored ? Values : "ref double")),
            .. interior is null ? [] : new[] { (interior, "Hpc::Interior") },
            .. Walk.Reachable([.. group.Terms, .. group.Invariants])
                .Where(node => node.IsOwner)
                .Select(owner => (owner.Text, owner.TypeName)),
            .. Locals.OrderBy(local => local.Key.Id).Select(local => (local.Value, TypeOfLocal(local.Key))),
        ];
        Code.Outline(Names.Fresh(function), locals, () => Branch(body));
    }

    public int NewRowTable() => RowTableCount++;

    public string CounterName(int level) => Names.Fresh(Graph.NameOf(Graph.Index(level)) ?? "i");

    public string History(Node history, string storage) =>
        $"Hpc::Tables.History({storage}, {history.Integer}, {new Recurrence(Graph, history[0]).Count})";

    public bool IsUnchecked(Node access) => inRange.Contains(access);

    /// <summary>Writes code in which these loads and scatters are known to be in range.</summary>
    public void WithoutChecks(Node[] accesses, Action body)
    {
        Node[] added = [.. accesses.Where(inRange.Add)];
        body();
        inRange.ExceptWith(added);
    }

    /// <summary>Runs a scatter, or a call that returns nothing.</summary>
    public void Perform(Node effect)
    {
        if (effect.Op == Op.Scatter)
        {
            Scatter(effect, Text(effect[1]));
            return;
        }

        Node guard = effect.Guard;
        string call = Format(effect);
        Code.Line(guard.IsTrue ? $"{call};" : $"if ({Text(guard)}) {call};");
    }

    public void Scatter(Node scatter, string value)
    {
        if (IsUnchecked(scatter))
        {
            Code.Line($"Hpc::Data.AddWithin<TMode>({Target(scatter.Integer)}, {Text(scatter[0])}, {value}, pass);");
        }
        else
        {
            Scatter(scatter.Integer, Text(scatter[0]), value);
        }
    }

    public void Scatter(int band, string index, string value) =>
        Code.Line(
            dialect == Dialect.Pass
                ? $"pass.Add<TMode>({band}, {index}, {value});"
                : $"Hpc::Data.Add<TMode>({Target(band)}, {index}, {value}, pass);"
        );

    protected override Expression Render(Node node) =>
        node.Op switch
        {
            Op.Constant => Constant(node),
            Op.Array => new(dialect == Dialect.Pass ? "pass" : node.Text),
            Op.Span when node[0].TypeName.EndsWith(",,]", StringComparison.Ordinal) => new(
                $"Hpc::Data.Flatten<{node.TypeName}>({Text(node[0])}{SpanArguments})"
            ),
            Op.Span => new($"Hpc::Data.Span({Text(node[0])}{SpanArguments})"),
            Op.Length => new($"{Get(node[0]).Within(Precedence.Atom)}.Length"),
            Op.History => new(History(node, Text(node[0]))),
            Op.Load when IsUnchecked(node) => new(
                node.IsLoadOf(Arrays.Point) && MayBeOnLine
                    ? $"Hpc::Data.PointWithin<TMode>(x, d, alpha, {Text(node[1])})"
                    : $"Hpc::Data.Within({Text(node[0])}, {Text(node[1])})"
            ),
            Op.Load when node.IsLookup => Call("Hpc::Tables.At", node[0], node[1]),
            Op.Load => Load(node),
            Op.Code or Op.Static => new(
                Format(node),
                node.Text.All(c => char.IsLetterOrDigit(c) || c is '.' or '_' or '{' or '}')
                    ? Precedence.Atom
                    : Precedence.Loose
            ),
            Op.Member or Op.Call => Foreign(node),
            Op.Function when node.Text == "Modulo" => Infix(node, "%", Precedence.Product),
            Op.Function when MathFunctions.Get(node.Text).IsIdentity => Get(node[0]),
            Op.Function => TrySinCos(node, "double")
                ?? Call($"{MathFunctions.Get(node.Text).ScalarClass}.{node.Text}", node.Args),
            Op.ToReal => new($"(double){Get(node[0]).Within(Precedence.Atom)}", Precedence.Unary),
            Op.Linear => Linear(node),
            Op.Product => Infix(node, "*", Precedence.Product),
            Op.Quotient or Op.Remainder => Division(node),
            Op.Less => Logical(node, "<"),
            Op.LessOrEqual => Logical(node, "<="),
            Op.Equal => Logical(node, "=="),
            Op.InRange => Call("Hpc::Data.InRange", node.Args),
            Op.Not => new($"!{Get(node[0]).Within(Precedence.Atom)}", Precedence.Unary),
            Op.Select => new(
                $"{Get(node[0]).Within(Precedence.Sum)} ? {Operand(node, 1)} : {Operand(node, 2)}",
                Precedence.Loose
            ),
            _ => Arithmetic(node),
        };

    private static Expression Constant(Node node) =>
        new(
            node.Kind switch
            {
                Kind.Real => RealLiteral.Format(node.Number),
                Kind.Int => Number(node.Integer),
                _ => node.IsTrue ? "true" : "false",
            },
            node.Number < 0 ? Precedence.Unary : Precedence.Atom
        );

    // Two classes need not convert to each other.
    private string Operand(Node selection, int k) =>
        selection[1].TypeName == selection[2].TypeName
            ? Get(selection[k]).Within(Precedence.Sum)
            : $"({selection.TypeName})({Text(selection[k])})";

    private string Format(Node node) =>
        string.Format(
            CultureInfo.InvariantCulture,
            node.Text,
            [
                .. node
                    .Args.Take(node.HasGuard ? node.Args.Length - 1 : node.Args.Length)
                    .Select(arg => Get(arg).Within(Precedence.Atom)),
            ]
        );

    private Expression Foreign(Node node)
    {
        Node guard = node.Guard;
        string type = TypeOf(node.Kind, node.TypeName);
        if (node.Op == Op.Member && dialect != Dialect.Checked)
        {
            string receiver = Define(node[0]);
            return new($"{receiver} is null ? pass.Miss<{type}>({Text(guard)}) : {Format(node)}", Precedence.Loose);
        }

        return new(
            guard.IsTrue ? Format(node) : $"{Get(guard).Within(Precedence.Sum)} ? {Format(node)} : default({type})",
            Precedence.Loose
        );
    }

    private Expression Load(Node load)
    {
        string index = load[2].IsTrue ? Text(load[1]) : $"{Get(load[2]).Within(Precedence.Sum)} ? {Text(load[1])} : -1";
        if (dialect == Dialect.Checked)
        {
            string element = $"{Get(load[0]).Within(Precedence.Atom)}[{index}]";
            return load[3].IsTrue
                ? new(element)
                : new($"{Get(load[3]).Within(Precedence.Sum)} ? {element} : default", Precedence.Loose);
        }

        string guard = load[3].IsTrue ? "" : $", {Text(load[3])}";
        return new(
            load[0] switch
            {
                { Op: Op.Array } when dialect == Dialect.Pass =>
                    $"pass.{(load.IsLoadOf(Arrays.Point) ? "PointAt" : "DirectionAt")}<TMode>({index}{guard})",
                { Op: Op.Array, Text: Arrays.Point } when MayBeOnLine =>
                    $"Hpc::Data.Point<TMode>(x, d, alpha, {index}, pass{guard})",
                _ => $"Hpc::Data.At({Text(load[0])}, {index}, pass{guard})",
            }
        );
    }

    private Expression Division(Node node) =>
        node[1] is { IsConstant: true, Integer: > 0 } || (dialect == Dialect.Checked && !node[1].IsConstant)
            ? Infix(node, node.Op == Op.Quotient ? "/" : "%", Precedence.Product)
            : new(
                $"Hpc::Data.{node.Op}({Text(node[0])}, {Text(node[1])}{(dialect == Dialect.Checked ? "" : ", pass")})"
            );

    private Expression Linear(Node node)
    {
        string Signed(long factor, string text, bool isFirst) =>
            (
                factor < 0
                    ? isFirst
                        ? "-"
                        : " - "
                    : isFirst
                        ? ""
                        : " + "
            ) + text;
        string Magnitude(int value) => value == int.MinValue ? "int.MinValue" : Number(Math.Abs(value));
        IEnumerable<string> terms = node
            .Args.Zip(node.Coefficients, (atom, factor) => (atom, factor))
            .OrderBy(term => term.factor < 0)
            .Select(
                (term, k) =>
                    Signed(
                        term.factor,
                        (term.factor is 1 or -1 ? "" : $"{Magnitude(term.factor)} * ")
                            + Get(term.atom).Within(Precedence.Unary),
                        k == 0
                    )
            );
        return new(
            string.Concat(terms) + (node.Integer == 0 ? "" : Signed(node.Integer, Magnitude(node.Integer), false)),
            Precedence.Sum
        );
    }
}
