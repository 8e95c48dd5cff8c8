namespace HpcCG.Generators.Representation;

/// <summary>An immutable expression. A <see cref="Graph"/> holds one node for each distinct expression.</summary>
internal sealed class Node
{
    public const string StackOnlyMarker = "/* ref struct */ ";

    public Node(Op op, Kind kind, params Node[] args)
    {
        Op = op;
        Kind = kind;
        Args = args;
    }

    public Op Op { get; }

    public Kind Kind { get; }

    public Node[] Args { get; }

    public double Number { get; init; }

    public string Text { get; init; } = "";

    /// <summary>The C# type of a <see cref="Kind.Other"/> value; for an array or span node, of its elements.</summary>
    public string TypeName { get; init; } = "";

    public int[] Coefficients { get; init; } = [];

    public Variable? Variable { get; init; }

    /// <summary>Creation order, so every node's is above its arguments'.</summary>
    public int Id { get; private set; }

    /// <summary>One bit for each enclosing loop whose counter this depends on, the outermost lowest.</summary>
    public int Loops { get; private set; }

    /// <summary>Whether it has a derivative with respect to x.</summary>
    public bool IsActive { get; private set; }

    /// <summary>Whether it changes with x at all, as a comparison or a floor does.</summary>
    public bool DependsOnPoint { get; private set; }

    public bool HasOpaque { get; private set; }

    public bool HasSum { get; private set; }

    public bool HasCall { get; private set; }

    public bool HasPosition { get; private set; }

    /// <summary>As <see cref="Loops"/>, for the recurrences whose variables it reads.</summary>
    public int States { get; private set; }

    public bool IsPlainSum => Op == Op.Sum && Text.Length == 0;

    public bool IsRecurrence => Op == Op.Sum && Text is Representation.Loops.Forward or Representation.Loops.Backward;

    /// <summary>Whether it is a loop whose result is a span.</summary>
    public bool IsStored => Op == Op.Sum && Kind == Kind.Other;

    /// <summary>Whether it is a loop whose iterations must run one after another.</summary>
    public bool IsSequential => IsRecurrence || (Op == Op.Sum && Text == Representation.Loops.First);

    public bool IsLoadOfHistory => Op == Op.Load && Args[0].Op == Op.History;

    /// <summary>Whether it reads a table or a history.</summary>
    public bool IsLookup => Op == Op.Load && (Args[0].IsStored || Args[0].Op == Op.History);

    /// <summary>Whether it reads a variable or a scratch array, which a later statement may change.</summary>
    public bool IsMutable { get; private set; }

    /// <summary>Whether it holds a value for each lane of a vector.</summary>
    public bool IsVector { get; private set; }

    /// <summary>The variables and buffers that it reads.</summary>
    public Node[] Names => field ??= FindNames();

    /// <summary>How many loops must be open for it to be computed.</summary>
    public int Depth => Loops == 0 ? 0 : (int)Math.Log(Loops + 0.5, 2) + 1;

    public int Level => (int)Number;

    public int Integer => (int)Number;

    public bool IsConstant => Op == Op.Constant;

    public bool IsZero => Is(0);

    public bool IsTrue => Kind == Kind.Bool && Is(1);

    public bool IsFalse => Kind == Kind.Bool && Is(0);

    /// <summary>Whether only the thread that called the solver may evaluate it.</summary>
    public bool NeedsCallingThread => Op is Op.Call or Op.Static;

    /// <summary>Whether its type is a ref struct, which a marker before the name tells.</summary>
    public bool IsStackOnly => TypeName.StartsWith(StackOnlyMarker, StringComparison.Ordinal);

    /// <summary>Whether it is the user's objective itself.</summary>
    public bool IsOwner => Op == Op.Code && Text == "owner";

    public bool HasGuard => Op is Op.Load or Op.Member or Op.Call;

    /// <summary>When a node that has a guard may be evaluated.</summary>
    public Node Guard => Args[Args.Length - 1];

    public Node this[int argument] => Args[argument];

    public bool Is(double constant) => Op == Op.Constant && Number == constant;

    public bool IsArray(string name) => Op == Op.Array && Text == name;

    public bool IsLoadOf(string array) => Op == Op.Load && Args[0].IsArray(array);

    public bool VariesWith(int level) => (Loops & (1 << level)) != 0;

    /// <summary>Whether it can be computed before the loop at this level starts.</summary>
    public bool IsOutside(int level) => Loops >> level == 0;

    public override int GetHashCode() => Id;

    public override string ToString() =>
        $"{Op} {Kind} {BitConverter.DoubleToInt64Bits(Number)} {Text} {TypeName} {Variable?.Id} "
        + $"[{string.Join(",", Coefficients)}] ({string.Join(",", Args.Select(a => a.Id))})";

    internal void Seal(int id)
    {
        Id = id;
        foreach (Node arg in Args)
        {
            Loops |= arg.Loops;
            DependsOnPoint |= arg.DependsOnPoint;
            HasOpaque |= arg.HasOpaque;
            HasSum |= arg.HasSum;
            HasCall |= arg.HasCall;
            IsMutable |= arg.IsMutable;
            HasPosition |= arg.HasPosition;
            States |= arg.States;
        }

        Loops = Op switch
        {
            Op.Index or Op.State => Loops | (1 << Level),
            Op.Sum => Loops & ~(1 << Level),
            _ => Loops,
        };
        States = Op switch
        {
            Op.State => 1 << Level,
            Op.Sum => States & ~(1 << Level),
            _ => States,
        };
        HasPosition |= Op == Op.Position;
        IsActive = (Kind == Kind.Real || IsRecurrence || Op is Op.History or Op.Buffer) && HasDerivative();
        DependsOnPoint |= IsActive || (Op is Op.Load or Op.Lanes && Args.Any(arg => arg.Op == Op.Array));
        HasOpaque |= Op == Op.Opaque;
        HasSum |= Op == Op.Sum;
        HasCall |= Op == Op.Call;
        IsMutable |= Op is Op.Variable or Op.Buffer || IsArray(Arrays.Scratch);
        IsVector = Op switch
        {
            Op.Variable => Variable!.IsVector,
            Op.Lanes => Number == 1,
            _ => Args.Any(arg => arg.IsVector),
        };
    }

    private Node[] FindNames() =>
        Op is Op.Variable or Op.Buffer ? [this]
        : IsMutable ? [.. Args.SelectMany(arg => arg.Names).Distinct()]
        : [];

    private bool HasDerivative() =>
        Op switch
        {
            Op.Variable or Op.Buffer => Variable!.IsActive,
            Op.Load => Args[0].IsActive || (Args[0].Op == Op.Array && !Args[0].IsArray(Arrays.Direction)),
            Op.Sum when Text == Representation.Loops.First => false,
            Op.Code or Op.Static or Op.Member or Op.Call => false,
            Op.Function => MathFunctions.Get(Text).Partials is not null && Args.Any(a => a.IsActive),
            _ => Args.Any(a => a.IsActive),
        };
}

/// <summary>Compares nodes by what they compute, given that their arguments are already shared.</summary>
internal sealed class NodeContentComparer : IEqualityComparer<Node>
{
    public bool Equals(Node x, Node y) =>
        x.Op == y.Op
        && x.Kind == y.Kind
        && x.Number.Equals(y.Number)
        && x.Text == y.Text
        && x.TypeName == y.TypeName
        && x.Variable == y.Variable
        && x.Args.Length == y.Args.Length
        && x.Coefficients.AsSpan().SequenceEqual(y.Coefficients)
        && HaveSameArguments(x, y);

    private static bool HaveSameArguments(Node x, Node y)
    {
        int same = 0;
        while (same < x.Args.Length && x[same] == y[same])
        {
            same++;
        }

        return same == x.Args.Length;
    }

    public int GetHashCode(Node node)
    {
        int hash = ((int)node.Op * 31) + node.Number.GetHashCode() + node.Text.GetHashCode() + (node.Variable?.Id ?? 0);
        foreach (Node arg in node.Args)
        {
            hash = unchecked((hash * 486187739) + arg.Id);
        }

        return hash;
    }
}
