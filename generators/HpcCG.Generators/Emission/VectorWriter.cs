using HpcCG.Generators.Model;
using HpcCG.Generators.Planning;

namespace HpcCG.Generators.Emission;

/// <summary>A vector type, as generated code names it and its helpers.</summary>
internal sealed record Width(string Name, string Library, string Type, string Helpers, string Lanes)
{
    public static readonly Width Widest = new(
        "512",
        "HpcIntrinsics::Vector512",
        "HpcIntrinsics::Vector512<double>",
        "Hpc::Simd512",
        "Hpc::Lanes512"
    );
    public static readonly Width Portable = new(
        "Portable",
        "HpcNumerics::Vector",
        "HpcNumerics::Vector<double>",
        "Hpc::SimdPortable",
        "Hpc::LanesPortable"
    );

    public string Count => $"{Type}.Count";

    public string Method(string name) => $"{Library}.{(this == Portable && name == "Sqrt" ? "SquareRoot" : name)}";

    public string Zero => $"{Type}.Zero";
}

/// <summary>Writes nodes as vectors, one lane for each iteration. A condition is a mask.</summary>
internal sealed class VectorWriter(ScalarWriter scalars, VectorPlan plan, Width width)
    : ExpressionWriter(scalars.Graph, scalars.Code, scalars.Names)
{
    private readonly Dictionary<(AccessGroup, int), string[]> blocks = [];

    /// <summary>The index of each group's lowest element in the first lane, less its start if that is constant.</summary>
    public Dictionary<AccessGroup, string> Positions { get; } = [];

    /// <summary>The step along the direction, in every lane.</summary>
    public string Alpha { get; set; } = "";

    protected override string Library => width.Library;

    public override bool IsKnown(Node node) =>
        base.IsKnown(node) || !node.VariesWith(plan.Level) && node.Kind != Kind.Effect;

    public string At(AccessGroup access, int elements, int vectors = 0)
    {
        long constant = (access.Start.IsConstant ? access.Start.Integer : 0L) + elements;
        string shift =
            constant == 0 ? "" : FormattableString.Invariant($" {(constant < 0 ? '-' : '+')} {Math.Abs(constant)}");
        string cast = Math.Abs(constant) > int.MaxValue ? shift.Insert(3, "(nint)") : shift;
        return Positions[access]
            + cast
            + (vectors == 0 ? "" : $" + {(vectors == 1 ? "" : $"{vectors} * ")}{width.Count}");
    }

    protected override string SuggestName(Node node) =>
        node.VariesWith(plan.Level) ? base.SuggestName(node) : base.SuggestName(node) + "Lanes";

    protected override Expression Render(Node node) =>
        node.Op switch
        {
            _ when !node.VariesWith(plan.Level) => Broadcast(node),
            _ when node.Kind == Kind.Int => Counter(node),
            Op.Load => Load(node),
            Op.ToReal => Get(node[0]),
            Op.Function => Function(node),
            Op.Less => Call($"{Library}.LessThan<double>", node.Args),
            Op.LessOrEqual => Call($"{Library}.LessThanOrEqual<double>", node.Args),
            Op.Equal => Call($"{Library}.Equals<double>", node.Args),
            Op.Not => new($"~{Get(node[0]).Within(Precedence.Atom)}", Precedence.Unary),
            Op.Select => Call($"{Library}.ConditionalSelect<double>", node.Args),
            _ => Arithmetic(node),
        };

    // Naming the type argument spares the compiler some fifty overloads, which is much of a build's time.
    private Expression Broadcast(Node node) =>
        new(
            node.Kind switch
            {
                Kind.Bool => $"{width.Helpers}.Mask({scalars.Text(node)})",
                _ => $"{Library}.Create<double>({scalars.Text(Graph.ToReal(node))})",
            }
        );

    private Expression Counter(Node node)
    {
        (int stride, Node offset) = Graph.AsAffine(node, plan.Level)!.Value;
        string scaled = (stride == 1 ? "" : $"{RealLiteral.Format(stride)} * ") + Text(Graph.Index(plan.Level));
        return new(offset.IsZero ? scaled : $"{scaled} + {Text(offset)}", Precedence.Sum);
    }

    private Expression Function(Node node) =>
        MathFunctions.Get(node.Text).Form switch
        {
            VectorForm.Framework => Call(width.Method(node.Text), node.Args),
            VectorForm.Runtime => TrySinCos(node, width.Helpers) ?? Call($"{width.Helpers}.{node.Text}", node.Args),
            _ => new($"{width.Helpers}.EachLane({string.Join(", ", node.Args.Select(Text))}, double.{node.Text})"),
        };

    private Expression Load(Node load)
    {
        AccessGroup access = plan.Loads.First(s => s.Members.Any(member => member.Node == load));
        int distance = access.Members.First(member => member.Node == load).Distance;
        int block = distance / access.Stride;
        int phase = distance % access.Stride;
        if (access.Stride == 1)
        {
            return new(Fetch(load[0], At(access, distance)));
        }

        if (!blocks.TryGetValue((access, block), out string[]? parts))
        {
            blocks[(access, block)] = parts = [
                .. Enumerable
                    .Range(0, access.Stride)
                    .Select(_ => Names.Fresh(load[0].Op == Op.Array ? load[0].Text + "Part" : "part")),
            ];
            IEnumerable<string> vectors = Enumerable
                .Range(0, access.Stride)
                .Select(k => Fetch(load[0], At(access, block * access.Stride, k)));
            Code.Line(
                $"{width.Helpers}.Split({string.Join(", ", vectors.Concat(parts.Select(part => $"out var {part}")))});"
            );
        }

        return new(parts[phase]);
    }

    private string Fetch(Node array, string at) =>
        array.IsArray(Arrays.Point)
            ? $"{width.Helpers}.Point<TMode>(x, d, {Alpha}, {at})"
            : $"{width.Helpers}.Load({scalars.Text(array)}, {at})";
}
