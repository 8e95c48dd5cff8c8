namespace HpcCG.Generators.Representation;

// What the loop form adds: names for variables and buffers, exact range tests, and operations across lanes.
internal sealed partial class Graph
{
    /// <summary>The gradient, which a program only adds to.</summary>
    public Node Gradient => field ??= NewBuffer("gradient", isActive: true);

    /// <summary>What a program adds up for its caller: see <see cref="KernelContract.ResultTotal"/>.</summary>
    public Node Totals => field ??= NewBuffer("totals", isActive: true);

    /// <summary>A vector for each variable, which the runtime fills: its slopes along several directions, or its dual number.</summary>
    public Node Seeds => field ??= ExternalBuffer("seeds", "pass.Seeds", isActive: true);

    public Node TotalAt(int total) => At(Totals, Int(total));

    public Node NewBuffer(string name, bool isActive) =>
        Share(new(Op.Buffer, Kind.Other) { Variable = NewVariable(name, Kind.Other, "", isActive) });

    /// <summary>The buffer that stands for a span of the caller's. It has no margins, and outlives the program.</summary>
    public Node ExternalBuffer(string name, string span, bool isActive) =>
        Share(new(Op.Buffer, Kind.Other) { Variable = NewVariable(name, Kind.Other, "", isActive), Text = span });

    public Node NewName(string name, Kind kind, bool isActive = false) => Read(NewVariable(name, kind, "", isActive));

    /// <summary>A variable that can hold this value.</summary>
    public Node NewNameFor(Node value, string name = "")
    {
        string type = value.Op == Op.Span ? SpanType(value.TypeName) : value.TypeName;
        return Read(NewVariable(name, value.Kind, type, value.IsActive) with { IsVector = value.IsVector });
    }

    /// <summary>Another variable or buffer of the same name and type.</summary>
    public Node NewNameLike(Node name, Func<Variable, Variable>? change = null)
    {
        Variable copy = name.Variable! with { Id = variableCount++, Name = LabelOf(name) };
        copy = change?.Invoke(copy) ?? copy;
        return name.Op == Op.Buffer ? NewBuffer(copy.Name, copy.IsActive) : Read(copy);
    }

    /// <summary>The name for a derivative of a variable or buffer, which is called after it if it is called anything.</summary>
    public Node NewDerivativeOf(Node name, string suffix) =>
        NewNameLike(name, v => v with { Name = v.Name.Length > 0 ? v.Name + suffix : "" });

    /// <summary>What the user calls a variable or buffer, or nothing.</summary>
    public string LabelOf(Node name) => name.Variable!.Name is { Length: > 0 } own ? own : NameOf(name) ?? "";

    /// <summary>An element that is known to be in range.</summary>
    public Node At(Node buffer, Node index) => Load(buffer, index, True, True, Kind.Real);

    public Node NonNegative(Node integer) =>
        integer.IsConstant ? Bool(integer.Integer >= 0) : Share(new(Op.NonNegative, Kind.Bool, integer));

    public Node IsExact(Node integer) =>
        integer.Op is Op.Linear or Op.Product ? Share(new(Op.IsExact, Kind.Bool, integer)) : True;

    public Node Within(Node index, Node length) =>
        InRange(index, length) is { IsConstant: true } known ? known : Share(new(Op.Within, Kind.Bool, index, length));

    /// <summary>The condition, with each of its parts marked as <see cref="Op.Likely"/> or <see cref="Op.AwayFromEnds"/>.</summary>
    public Node Expect(Op mark, Node condition) =>
        All(Conjuncts(condition).Select(part => part.IsConstant ? part : Share(new(mark, Kind.Bool, part))));

    public Node Threshold(Node offset, int stride) =>
        offset is { IsConstant: true, Integer: > int.MinValue }
            ? Int((int)Math.Ceiling(-offset.Number / stride))
            : Share(new(Op.Threshold, Kind.Int, offset) { Number = stride });

    /// <summary>The same access, giving a default value where the guard does not hold.</summary>
    public Node Guarded(Node access, Node guard) =>
        guard.IsTrue ? access
        : access.Op == Op.Span ? Share(new(Op.Span, Kind.Other, access[0], guard) { TypeName = access.TypeName })
        : access.Op == Op.Load ? With(access, [access[0], access[1], And(access[2], guard), And(access[3], guard)])
        : access.HasGuard ? With(access, [.. access.Args.Take(access.Args.Length - 1), And(access.Guard, guard)])
        : access.Op is Op.Quotient or Op.Remainder ? With(access, [access[0], Select(guard, access[1], Int(1))])
        : access;

    public Node Lanes(string method, Kind kind, bool isVector, params Node[] args) =>
        Share(new(Op.Lanes, kind, args) { Text = method, Number = isVector ? 1 : 0 });

    /// <summary>A number or a condition as a buffer holds it. A double holds every int exactly.</summary>
    public Node ToStored(Node value) => value.Kind == Kind.Bool ? Select(value, One, Zero) : ToReal(value);

    public Node FromStored(Node stored, Kind kind) =>
        kind switch
        {
            Kind.Real => stored,
            Kind.Int => Code(Kind.Int, "", "double.ConvertToIntegerNative<int>({0})", stored),
            _ => Compare(Op.Equal, stored, One),
        };

    /// <summary>Whether a buffer is the caller's, so that whatever is written to it counts.</summary>
    public bool IsExternal(Node name) =>
        name.Op == Op.Buffer && (name.Text.Length > 0 || name == Gradient || name == Totals);

    /// <summary>How many integers lie in a range. One too many for an array saturates, so that reserving them throws.</summary>
    public Node Count(Node from, Node to) =>
        from.IsConstant && to.IsConstant && to.Number - from.Number < short.MaxValue
            ? Int(Math.Max(to.Integer, from.Integer) - from.Integer)
            : Code(Kind.Int, "", "Hpc::Buffers.Count({0}, {1})", from, to);

    /// <summary>An integer that keeps a name of its own, where arithmetic would be repeated in each expression that uses it.</summary>
    public Node Opaquely(Node integer) => integer.IsConstant ? integer : Code(Kind.Int, "", "{0}", integer);

    public Node Less(Node a, Node b) => Compare(Op.Less, a, b);

    private static string SpanType(string element) => $"{Node.StackOnlyMarker}global::System.ReadOnlySpan<{element}>";
}
