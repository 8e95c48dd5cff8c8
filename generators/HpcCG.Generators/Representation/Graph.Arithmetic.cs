namespace HpcCG.Generators.Representation;

// Floating-point arithmetic. Every rule here leaves a finite result's bits as they were.
internal sealed partial class Graph
{
    private const int LargestUnrolledPower = 32;

    /// <summary>Whether the sign of a zero may matter. A sum that cancels gives +0, which a negative factor outside it would turn.</summary>
    public bool KeepsSignsOfZero { get; set; }

    /// <summary>A zero that nothing folds.</summary>
    public Node SignedZero => Code(Kind.Real, "", "0.0");

    public Node Add(Node a, Node b) =>
        (a, b) switch
        {
            _ when a.Kind == Kind.Int => Linear(0, [(a, 1), (b, 1)]),
            ({ IsConstant: true }, { IsConstant: true }) => Real(a.Number + b.Number),
            ({ IsZero: true }, _) => b,
            (_, { IsZero: true }) => a,
            (_, { Op: Op.Negate }) => Subtract(a, b[0]),
            ({ Op: Op.Negate }, _) => Subtract(b, a[0]),
            _ when a == b => Multiply(Real(2), a),
            _ when IsExactlyScaled(a) && IsExactlyScaled(b) && a[0] == b[0] && !(KeepsSignsOfZero && a[0].Number < 0) =>
                Scale(a[0].Number, Add(a[1], b[1])),
            _ => Commutative(Op.Add, Kind.Real, a, b),
        };

    public Node Subtract(Node a, Node b) =>
        (a, b) switch
        {
            _ when a.Kind == Kind.Int => Linear(0, [(a, 1), (b, -1)]),
            ({ IsConstant: true }, { IsConstant: true }) => Real(a.Number - b.Number),
            (_, { IsZero: true }) => a,
            ({ IsZero: true }, _) => Negate(b),
            (_, { Op: Op.Negate }) => Add(a, b[0]),
            _ => Share(new(Op.Subtract, Kind.Real, a, b)),
        };

    public Node Negate(Node a) =>
        a switch
        {
            { Kind: Kind.Int } => Linear(0, [(a, -1)]),
            { IsConstant: true } => Real(-a.Number),
            { Op: Op.Negate } => a[0],
            { Op: Op.Multiply } when a[0].IsConstant => Multiply(Real(-a[0].Number), a[1]),
            _ => Share(new(Op.Negate, Kind.Real, a)),
        };

    public Node Multiply(Node a, Node b) =>
        (a, b) switch
        {
            _ when a.Kind == Kind.Int => MultiplyIntegers(a, b),
            ({ IsConstant: true }, { IsConstant: true }) => Real(a.Number * b.Number),
            ({ IsConstant: true }, _) => Scale(a.Number, b),
            (_, { IsConstant: true }) => Scale(b.Number, a),
            ({ Op: Op.Negate }, _) => Negate(Multiply(a[0], b)),
            (_, { Op: Op.Negate }) => Negate(Multiply(a, b[0])),
            _ when IsExactlyScaled(a) => Scale(a[0].Number, Multiply(a[1], b)),
            _ when IsExactlyScaled(b) => Scale(b[0].Number, Multiply(a, b[1])),
            _ => Commutative(Op.Multiply, Kind.Real, a, b),
        };

    public Node Divide(Node a, Node b) =>
        (a, b) switch
        {
            ({ IsConstant: true }, { IsConstant: true }) => Real(a.Number / b.Number),
            (_, { IsConstant: true }) when IsPowerOfTwo(b.Number) => Scale(1 / b.Number, a),
            ({ IsConstant: true, Number: not 1 }, _) when IsPowerOfTwo(a.Number) => Scale(a.Number, Divide(One, b)),
            ({ Op: Op.Negate }, _) => Negate(Divide(a[0], b)),
            _ => Share(new(Op.Divide, Kind.Real, a, b)),
        };

    public Node Scale(double factor, Node a) =>
        factor switch
        {
            0 => Zero,
            1 => a,
            -1 => Negate(a),
            _ when a.IsConstant => Real(factor * a.Number),
            _ when a.Op == Op.Negate => Scale(-factor, a[0]),
            _ when a.Op == Op.Multiply && a[0].IsConstant && (IsPowerOfTwo(factor) || IsPowerOfTwo(a[0].Number)) =>
                Scale(factor * a[0].Number, a[1]),
            _ => Share(new(Op.Multiply, Kind.Real, Real(factor), a)),
        };

    public Node Square(Node a) => Multiply(a, a);

    public Node Total(IEnumerable<Node> terms) => terms.Aggregate(Zero, Add);

    public Node Function(string name, params Node[] args) =>
        name switch
        {
            "Pow" when args[1].IsConstant && ConstantPower(args[0], args[1].Number) is { } power => power,
            MathFunctions.Chain when args.Any(arg => arg.IsConstant) => Multiply(args[0], args[1]),
            "Abs" when args[0].IsConstant => Real(Math.Abs(args[0].Number)),
            MathFunctions.Guarded when args[0].IsConstant => args[0],
            MathFunctions.RoundToSingle when args[0].IsConstant => Real((float)args[0].Number),
            MathFunctions.RoundToSingle when args[0] is { Op: Op.Function, Text: MathFunctions.RoundToSingle } => args[
                0
            ],
            MathFunctions.Held
                when args[0] is { DependsOnPoint: false, IsMutable: false, HasOpaque: false, HasPosition: false } =>
                args[0],
            _ => Share(new(Op.Function, Kind.Real, args) { Text = name }),
        };

    public Node ToReal(Node a) =>
        a switch
        {
            { Kind: Kind.Real } => a,
            { IsConstant: true } => Real(a.Number),
            { Op: Op.Select } => Select(a[0], ToReal(a[1]), ToReal(a[2])),
            { Op: Op.Code, Text: "(int){0}" } when a[0].TypeName == "byte" => ToReal(a[0]),
            _ when LongIntegers.AsInt(this, a) is { } narrow => ToReal(narrow),
            _ => Share(new(Op.ToReal, Kind.Real, a)),
        };

    /// <summary>A power of two can move outwards without changing a bit, and there it merges with others or into a multiply-add.</summary>
    public static bool IsExactlyScaled(Node a) => a.Op == Op.Multiply && a[0].IsConstant && IsPowerOfTwo(a[0].Number);

    private static bool IsPowerOfTwo(double value) =>
        Math.Abs(value) is > 1e-9 and < 1e9 && (BitConverter.DoubleToInt64Bits(value) & ((1L << 52) - 1)) == 0;

    /// <summary>Whole and half powers as products and square roots, which have vector forms.</summary>
    private Node? ConstantPower(Node a, double exponent)
    {
        if (!(Math.Abs(exponent) <= LargestUnrolledPower) || 2 * exponent != Math.Floor(2 * exponent))
        {
            return null;
        }

        return exponent switch
        {
            0 => One,
            1 => a,
            < 0 => Divide(One, ConstantPower(a, -exponent)!),
            _ when exponent % 1 != 0 => Multiply(ConstantPower(a, exponent - 0.5)!, Function("Sqrt", a)),
            _ when exponent % 2 == 0 => Square(ConstantPower(a, exponent / 2)!),
            _ => Multiply(ConstantPower(a, exponent - 1)!, a),
        };
    }

    private Node Commutative(Op op, Kind kind, Node a, Node b) =>
        Share(a.Id <= b.Id ? new(op, kind, a, b) : new(op, kind, b, a));
}
