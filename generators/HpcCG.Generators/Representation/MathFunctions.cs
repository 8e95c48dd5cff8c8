namespace HpcCG.Generators.Representation;

/// <summary>How a function is computed on a vector.</summary>
internal enum VectorForm
{
    /// <summary>The vector class has a method of the same name.</summary>
    Framework,

    /// <summary>The runtime's helper class has a method of the same name.</summary>
    Runtime,
}

/// <summary>A static method of <see cref="double"/>, or a special function.</summary>
/// <param name="Form">Its vector form.</param>
/// <param name="Partials">Its derivative by each argument, given the call. Null where it is piecewise constant.</param>
/// <param name="PicksFirst">For a function that returns one of its two arguments, when that is the first.</param>
internal sealed record MathFunction(
    VectorForm Form,
    Func<Graph, Node, Node[]>? Partials,
    Func<Graph, Node, Node>? PicksFirst = null
)
{
    /// <summary>The class that has its scalar form.</summary>
    public string ScalarClass { get; init; } = "double";

    /// <summary>Whether its value is that of its first argument. It only tells later stages something.</summary>
    public bool IsIdentity { get; init; }

    /// <summary>Whether it can be infinite for finite arguments.</summary>
    public bool CanOverflow { get; init; }

    /// <summary>Whether it can be finite for an infinite argument.</summary>
    public bool LevelsOff { get; init; }

    /// <summary>Given the call, when it is finite and its derivative by the first argument is not.</summary>
    public Func<Graph, Node, Node>? IsSingular { get; init; }
}

/// <summary>The one table of math functions, with the derivative and vector form of each.</summary>
internal static class MathFunctions
{
    /// <summary>
    /// Far below the root of any positive double, so adding it changes only zero. The derivative of Sqrt at zero is then
    /// huge but finite, and a norm's gradient at the origin is zero rather than NaN.
    /// </summary>
    private const double BelowAnyRoot = 1e-200;

    /// <summary>Takes a value, an argument and a slope. It is that value, and has that derivative by that argument.</summary>
    public const string WithSlope = "WithSlope";

    /// <summary>Its argument, taken as a constant: it has no derivative, and comparing it makes no tie.</summary>
    public const string Held = "Held";

    /// <summary>Takes a value, a centre and a distance. It is that value, which is a special case within that distance of the centre.</summary>
    public const string Guarded = "Guarded";

    /// <summary>The nearest float.</summary>
    public const string RoundToSingle = "RoundToSingle";

    /// <summary>An adjoint times a partial derivative. It is zero if either is, even where the other is not finite.</summary>
    public const string Chain = "Chain";

    /// <summary>Takes a constraint's multiplier, and the sign that it has at an answer. It is that multiplier.</summary>
    public const string Multiplier = "Multiplier";

    /// <summary>The weight of f in a Lagrangian. It lies among the variables, so that no work with it is taken for work on data.</summary>
    public const string Weight = "Weight";

    private const string Hidden = "Hpc::ScalarMath";
    private static readonly double Ln2 = Math.Log(2);
    private static readonly double Ln10 = Math.Log(10);

    private static readonly Dictionary<string, MathFunction> Table = new()
    {
        ["Sqrt"] = Unary(VectorForm.Framework, (g, _, f) => g.Divide(g.Real(0.5), g.Add(f, g.Real(BelowAnyRoot)))),
        ["Cbrt"] = Unary(VectorForm.Runtime, (g, _, f) => g.Divide(g.Real(1.0 / 3), g.Square(f))) with
        {
            IsSingular = (g, f) => IsZero(g, f),
        },
        ["Exp"] = Unary(VectorForm.Runtime, (_, _, f) => f) with { CanOverflow = true, LevelsOff = true },
        ["Exp2"] = Unary(VectorForm.Runtime, (g, _, f) => g.Scale(Ln2, f)) with
        {
            CanOverflow = true,
            LevelsOff = true,
        },
        ["Exp10"] = Unary(VectorForm.Runtime, (g, _, f) => g.Scale(Ln10, f)) with
        {
            CanOverflow = true,
            LevelsOff = true,
        },
        ["Log"] = Unary(VectorForm.Runtime, (g, a, _) => g.Divide(g.One, a)) with { CanOverflow = true },
        ["Log2"] = Unary(VectorForm.Framework, (g, a, _) => g.Divide(g.Real(1 / Ln2), a)) with { CanOverflow = true },
        ["Log10"] = Unary(VectorForm.Runtime, (g, a, _) => g.Divide(g.Real(1 / Ln10), a)) with { CanOverflow = true },
        ["Sin"] = Unary(VectorForm.Runtime, (g, a, _) => g.Function("Cos", a)),
        ["Cos"] = Unary(VectorForm.Runtime, (g, a, _) => g.Negate(g.Function("Sin", a))),
        ["Tan"] = Unary(VectorForm.Runtime, (g, _, f) => g.Add(g.One, g.Square(f))),
        ["SinPi"] = Unary(VectorForm.Runtime, (g, a, _) => g.Scale(Math.PI, g.Function("CosPi", a))),
        ["CosPi"] = Unary(VectorForm.Runtime, (g, a, _) => g.Scale(-Math.PI, g.Function("SinPi", a))),
        ["TanPi"] = Unary(VectorForm.Runtime, (g, _, f) => g.Scale(Math.PI, g.Add(g.One, g.Square(f)))) with
        {
            CanOverflow = true,
        },
        ["Asin"] = Unary(VectorForm.Runtime, (g, a, _) => g.Divide(g.One, g.Function("Sqrt", OneLessSquare(g, a)))) with
        {
            IsSingular = IsAtOne,
        },
        ["Acos"] = Unary(
            VectorForm.Runtime,
            (g, a, _) => g.Divide(g.Real(-1), g.Function("Sqrt", OneLessSquare(g, a)))
        ) with
        {
            IsSingular = IsAtOne,
        },
        ["Atan"] = Unary(VectorForm.Runtime, (g, a, _) => g.Divide(g.One, g.Add(g.One, g.Square(a)))) with
        {
            LevelsOff = true,
        },
        ["Sinh"] = Unary(VectorForm.Runtime, (g, a, _) => g.Function("Cosh", a)) with { CanOverflow = true },
        ["Cosh"] = Unary(VectorForm.Runtime, (g, a, _) => g.Function("Sinh", a)) with { CanOverflow = true },
        ["Tanh"] = Unary(VectorForm.Runtime, (g, _, f) => OneLessSquare(g, f)) with { LevelsOff = true },
        ["Asinh"] = Unary(VectorForm.Runtime, (g, a, _) => g.Divide(g.One, g.Function("Hypot", a, g.One))),
        ["Acosh"] = Unary(
            VectorForm.Runtime,
            (g, a, _) => g.Divide(g.One, g.Function("Sqrt", g.Negate(OneLessSquare(g, a))))
        ) with
        {
            IsSingular = IsAtOne,
        },
        ["Atanh"] = Unary(VectorForm.Runtime, (g, a, _) => g.Divide(g.One, OneLessSquare(g, a))) with
        {
            CanOverflow = true,
        },
        ["Abs"] = Unary(VectorForm.Framework, (g, a, _) => Sign(g, a)),
        ["BitIncrement"] = Unary(VectorForm.Runtime, (g, _, _) => g.One),
        ["BitDecrement"] = Unary(VectorForm.Runtime, (g, _, _) => g.One),
        ["Floor"] = new(VectorForm.Framework, null),
        ["Ceiling"] = new(VectorForm.Framework, null),
        ["Round"] = new(VectorForm.Framework, null),
        ["Truncate"] = new(VectorForm.Framework, null),
        ["Pow"] = new(VectorForm.Runtime, PowPartials)
        {
            CanOverflow = true,
            LevelsOff = true,
            IsSingular = (g, f) => g.And(IsZero(g, f), g.Compare(Op.Less, f[1], g.One)),
        },
        ["Atan2"] = new(VectorForm.Runtime, Atan2Partials) { LevelsOff = true },
        ["Hypot"] = new(
            VectorForm.Framework,
            (g, f) => [.. f.Args.Select(a => g.Select(IsZero(g, f), g.Zero, g.Divide(a, f)))]
        ),
        ["CopySign"] = new(VectorForm.Framework, (g, f) => [g.Multiply(Sign(g, f[0]), Sign(g, f)), g.Zero]),
        ["Ieee754Remainder"] = new(VectorForm.Runtime, RemainderPartials),
        ["Modulo"] = new(VectorForm.Runtime, RemainderPartials),
        ["FusedMultiplyAdd"] = new(VectorForm.Framework, (g, f) => [f[1], f[0], g.One]),
        [WithSlope] = new(VectorForm.Runtime, (g, f) => [g.One, f[2], g.Zero]) { IsIdentity = true },
        [Held] = new(VectorForm.Runtime, null) { IsIdentity = true },
        [Multiplier] = new(VectorForm.Runtime, (g, _) => [g.One, g.Zero]) { IsIdentity = true },
        [Weight] = new(VectorForm.Runtime, null) { IsIdentity = true },
        [Guarded] = new(VectorForm.Runtime, (g, _) => [g.One, g.Zero, g.Zero]) { IsIdentity = true },
        [RoundToSingle] = Unary(VectorForm.Runtime, (g, _, _) => g.One) with { ScalarClass = Hidden },
        [Chain] = new(VectorForm.Runtime, (_, f) => [f[1], f[0]]) { ScalarClass = Hidden },
        ["LogGamma"] = Special((g, a, _) => g.Function("Digamma", a)) with { CanOverflow = true },
        ["Digamma"] = Special((g, a, _) => g.Function("Trigamma", a)) with { CanOverflow = true },
        ["Trigamma"] = Special((g, a, _) => g.Function("Tetragamma", a)) with { ScalarClass = Hidden },
        ["Tetragamma"] = new(VectorForm.Runtime, null) { ScalarClass = Hidden },
        ["Erf"] = Special((g, a, _) => SlopeOfErf(g, a)) with { LevelsOff = true },
        ["Erfc"] = Special((g, a, _) => g.Negate(SlopeOfErf(g, a))) with { LevelsOff = true },
        ["NormalCdf"] = Special((g, a, _) => Lower(g, "NormalPdf", [a])!) with { LevelsOff = true },
        ["LogNormalCdf"] = Special((g, a, _) => g.Function("InverseMillsRatio", a)) with { LevelsOff = true },
        ["InverseMillsRatio"] = Special((g, a, f) => g.Negate(g.Multiply(f, g.Add(a, f)))) with
        {
            ScalarClass = Hidden,
        },
        ["Logistic"] = Special((g, a, f) => g.Multiply(f, g.Function("Logistic", g.Negate(a)))) with
        {
            LevelsOff = true,
        },
        ["Softplus"] = Special((g, a, _) => g.Function("Logistic", a)) with { LevelsOff = true },
        ["LogSumExp"] = new(VectorForm.Runtime, (g, f) => [ShareOf(g, f[0], f), ShareOf(g, f[1], f)])
        {
            ScalarClass = "global::HpcCG.Special",
            LevelsOff = true,
        },
        ["Min"] = Choice(),
        ["Max"] = Choice(),
        ["MinNumber"] = Choice(),
        ["MaxNumber"] = Choice(),
        ["MinNative"] = Choice(),
        ["MaxNative"] = Choice(),
        ["MinMagnitude"] = Choice(),
        ["MaxMagnitude"] = Choice(),
        ["MinMagnitudeNumber"] = Choice(),
        ["MaxMagnitudeNumber"] = Choice(),
    };

    /// <summary>The two functions of which this is one, if both together cost little more than either. The framework has no such pair of hyperbolic ones.</summary>
    public static (string Sine, string Cosine)? PairOf(string name, bool isVector) =>
        name is "Sin" or "Cos" ? ("Sin", "Cos")
        : name is "Sinh" or "Cosh" && isVector ? ("Sinh", "Cosh")
        : null;

    public static MathFunction Get(string name) => Table[name];

    /// <summary>A call to Math or double in terms of the table, or null if there is no such function.</summary>
    public static Node? Lower(Graph g, string name, Node[] a) =>
        (name, a.Length) switch
        {
            ("Log", 2) => g.Divide(g.Function("Log", a[0]), g.Function("Log", a[1])),
            ("ExpM1" or "Exp2M1" or "Exp10M1", 1) => g.Subtract(g.Function(name.Replace("M1", ""), a), g.One),
            ("LogP1" or "Log2P1" or "Log10P1", 1) => g.Function(name.Replace("P1", ""), g.Add(a[0], g.One)),
            ("AsinPi" or "AcosPi" or "AtanPi" or "Atan2Pi", _) => g.Divide(
                g.Function(name.Replace("Pi", ""), a),
                g.Real(Math.PI)
            ),
            ("DegreesToRadians", 1) => g.Divide(g.Scale(Math.PI, a[0]), g.Real(180)),
            ("RadiansToDegrees", 1) => g.Divide(g.Scale(180, a[0]), g.Real(Math.PI)),
            ("Clamp" or "ClampNative", 3) => g.Function("Min", g.Function("Max", a[0], a[1]), a[2]),
            ("Lerp", 3) => g.Add(g.Multiply(a[0], g.Subtract(g.One, a[2])), g.Multiply(a[1], a[2])),
            ("MultiplyAddEstimate", 3) => g.Add(g.Multiply(a[0], a[1]), a[2]),
            ("ReciprocalEstimate", 1) => g.Divide(g.One, a[0]),
            ("ReciprocalSqrtEstimate", 1) => g.Divide(g.One, g.Function("Sqrt", a)),
            ("IEEERemainder", 2) => g.Function("Ieee754Remainder", a),
            ("ScaleB", 2) => g.Multiply(a[0], g.Code(Kind.Real, "", "double.ScaleB(1, {0})", a[1])),
            ("RootN", 2) => Root(g, a[0], a[1]),
            ("Sign", 1) => g.Select(
                g.Compare(Op.Less, g.Zero, a[0]),
                g.Int(1),
                g.Select(g.Compare(Op.Less, a[0], g.Zero), g.Int(-1), g.Int(0))
            ),
            ("IsNaN", 1) => g.Not(g.Compare(Op.Equal, a[0], a[0])),
            ("IsFinite", 1) => g.Compare(Op.Less, g.Function("Abs", a), g.Real(double.PositiveInfinity)),
            ("IsInfinity", 1) => g.Compare(Op.Equal, g.Function("Abs", a), g.Real(double.PositiveInfinity)),
            ("LogBeta", 2) => g.Subtract(
                g.Add(g.Function("LogGamma", a[0]), g.Function("LogGamma", a[1])),
                g.Function("LogGamma", g.Add(a[0], a[1]))
            ),
            ("NormalPdf", 1) => g.Function("Exp", Lower(g, "LogNormalPdf", a)!),
            ("LogNormalPdf", 1) => g.Subtract(g.Scale(-0.5, g.Square(a[0])), g.Real(0.9189385332046728)),
            ("Round", > 1) => null,
            _ => Table.ContainsKey(name) ? g.Function(name, a) : null,
        };

    private static MathFunction Unary(VectorForm form, Func<Graph, Node, Node, Node> derivative) =>
        new(form, (g, f) => [derivative(g, f[0], f)]);

    private static MathFunction Special(Func<Graph, Node, Node, Node> derivative) =>
        Unary(VectorForm.Runtime, derivative) with
        {
            ScalarClass = "global::HpcCG.Special",
        };

    private static Node SlopeOfErf(Graph g, Node a) =>
        g.Scale(2 / Math.Sqrt(Math.PI), g.Function("Exp", g.Negate(g.Square(a))));

    private static Node ShareOf(Graph g, Node part, Node total) => g.Function("Exp", g.Subtract(part, total));

    private static MathFunction Choice() =>
        new(VectorForm.Framework, (g, _) => [g.One, g.One], (g, f) => g.Compare(Op.Equal, f, f[0]));

    private static Node IsAtOne(Graph g, Node f) => g.Compare(Op.Equal, g.Function("Abs", f[0]), g.One);

    private static Node IsZero(Graph g, Node a) => g.Compare(Op.Equal, a, g.Zero);

    private static Node Sign(Graph g, Node a) => g.ToReal(Lower(g, "Sign", [a])!);

    // Factored, since 1 - a*a cancels near 1.
    private static Node OneLessSquare(Graph g, Node a) => g.Multiply(g.Subtract(g.One, a), g.Add(g.One, a));

    private static Node Root(Graph g, Node a, Node degree)
    {
        Node exponent = g.Divide(g.One, g.ToReal(degree));
        Node isOdd = g.Not(g.Compare(Op.Equal, g.Remainder(degree, g.Int(2)), g.Int(0)));
        Node mirrored = g.Negate(g.Function("Pow", g.Negate(a), exponent));
        return g.Select(g.And(isOdd, g.Compare(Op.Less, a, g.Zero)), mirrored, g.Function("Pow", a, exponent));
    }

    // The selections give the limits at a zero base, where the plain forms are 0 * infinity.
    private static Node[] PowPartials(Graph g, Node f) =>
        [
            g.Select(IsZero(g, f[1]), g.Zero, g.Multiply(f[1], g.Function("Pow", f[0], g.Subtract(f[1], g.One)))),
            g.Select(IsZero(g, f), g.Zero, g.Multiply(f, g.Function("Log", f[0]))),
        ];

    private static Node[] Atan2Partials(Graph g, Node f)
    {
        Node radius = g.Function("Hypot", f[0], f[1]);
        Node inverse = g.Select(IsZero(g, radius), g.Zero, g.Divide(g.One, radius));
        Node Over(Node side) => g.Select(IsZero(g, inverse), g.Zero, g.Multiply(g.Multiply(side, inverse), inverse));
        return [Over(f[1]), g.Negate(Over(f[0]))];
    }

    private static Node[] RemainderPartials(Graph g, Node f) =>
        [g.One, g.Function("Round", g.Divide(g.Subtract(f, f[0]), f[1]))];
}
