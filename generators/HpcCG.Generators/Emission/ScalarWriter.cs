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
internal class ScalarWriter(Graph graph, CodeWriter code, Dialect dialect, Names? names = null)
    : ExpressionWriter(graph, code, names ?? new Names())
{
    public const string Gradient = "gradient";

    /// <summary>Whether x may stand for a point along the direction.</summary>
    public bool MayBeOnLine { get; init; } = true;

    /// <summary>Whether scatters go to the bands of the Hessian, rather than to the gradient.</summary>
    public bool WritesHessian { get; init; }

    /// <summary>What follows a collection in the call that views it as a span.</summary>
    public string SpanArguments { get; init; } = ", pass";

    public Dialect Dialect => dialect;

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

    /// <summary>The call that finds memory for a table, or for the histories of a recurrence.</summary>
    public string Reservation(Node loop, string tables, int slot)
    {
        string range = $"{slot}, {Text(loop[0])}, {Text(loop[1])}";
        return loop.IsRecurrence
            ? $"{tables}.ReserveHistories<double>({range}, variables: {new Recurrence(Graph, loop).Count})"
            : $"{tables}.Reserve<double>({range})";
    }

    public string CounterName(int level) => Names.Fresh(Graph.NameOf(Graph.Index(level)) ?? "i");

    /// <summary>Runs a scatter, or a call that returns nothing.</summary>
    public void Perform(Node effect)
    {
        if (effect.Op == Op.Scatter)
        {
            string value = Text(effect[1]);
            Scatter(effect.Integer, Text(effect[0]), value);
            return;
        }

        Node guard = effect.Guard;
        string call = Format(effect);
        Code.Line(guard.IsTrue ? $"{call};" : $"if ({Text(guard)}) {call};");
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
            Op.History => new(
                $"Hpc::Tables.History({Text(node[0])}, {node.Integer}, {new Recurrence(Graph, node[0]).Count})"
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
