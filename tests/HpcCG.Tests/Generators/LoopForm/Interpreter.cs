using System.Reflection;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Tests.Generators.LoopForm;

/// <summary>
/// Runs a program in loop form, at any stage, with no printer or JIT between. A vector is an array of doubles, and a mask is ones
/// and zeros. An access outside what the program has reserved fails the test, and what it has not cleared is NaN.
/// </summary>
internal sealed class Interpreter(Graph graph, object owner, double[] x)
{
    private readonly Dictionary<Node, object> variables = [];
    private readonly Dictionary<Node, double[]> buffers = new()
    {
        [graph.Gradient] = new double[x.Length],
        [graph.Totals] = new double[3],
    };
    private double[] scratch = [];
    private (int First, int End) part;
    private bool isLeaving;

    public double Result => buffers[graph.Totals][0];

    public double Ties => buffers[graph.Totals][1];

    public double[] Gradient => buffers[graph.Gradient];

    public double[] Direction { get; init; }

    public int Lanes { get; init; } = 4;

    /// <summary>Whether a load has missed where that is a fault.</summary>
    public bool HasMissed { get; private set; }

    /// <summary>What stands for each of the caller's spans and numbers, by its text.</summary>
    public Dictionary<string, object> Callers { get; init; } = [];

    /// <summary>How much a recurrence may save between checkpoints.</summary>
    public int StageLength { get; init; } = 1 << 20;

    public bool IsPrepared { get; private set; }

    public long Steps { get; private set; }

    /// <summary>The doubles in all buffers.</summary>
    public int Memory => buffers.Values.Sum(buffer => buffer.Length);

    /// <summary>Whether it ran to its end.</summary>
    public bool Run(List<Instruction> block) => block.All(Run);

    private bool Run(Instruction instruction)
    {
        Steps++;
        switch (instruction)
        {
            case NewArray array:
                variables[array.Place] = scratch.Length;
                Array.Resize(ref scratch, scratch.Length + Int(array.Value));
                return true;
            case Assignment assignment:
                Store(
                    assignment.Place,
                    assignment is Accumulate
                        ? Apply(Op.Add, [Of(assignment.Place), Of(assignment.Value)])
                        : Of(assignment.Value)
                );
                return true;
            case Resize resize:
                Reserve(resize);
                return true;
            case Check check:
                return (bool)Of(check.Condition);
            case Leave leave:
                isLeaving = !(bool)Of(leave.Unless);
                return !isLeaving;
            case Effect effect:
                IsPrepared = effect.Call.Text.StartsWith("buffers.NotePrepared", StringComparison.Ordinal)
                    ? true
                    : throw new NotSupportedException(effect.Call.Text);
                return true;
            case Branch branch:
                return Run((bool)Of(branch.Condition) ? branch.Then : branch.Otherwise);
            case For loop:
                IEnumerable<int> counts = Enumerable
                    .Range(Int(loop.From), Math.Max(0, Int(loop.To) - Int(loop.From)))
                    .Where((_, k) => !loop.IsInLanes || k % Lanes == 0);
                bool isComplete = (loop.IsBackward ? counts.Reverse() : counts).All(count =>
                    Store(loop.Counter, count) && Run(loop.Body)
                );
                (isComplete, isLeaving) = (isComplete || isLeaving, false);
                return isComplete;
            case Repeat loop:
                return !(bool)Of(loop.Condition) || (Run(loop.Body) && Run(loop));
            default:
                var routine = (Routine)instruction;
                part = routine.Parts is { } parts ? (Int(parts.From), Int(parts.To)) : part;
                return Run(routine.Body);
        }
    }

    private void Reserve(Resize resize)
    {
        int width = resize.IsInLanes ? Lanes : 1;
        (int from, int end) = (width * Int(resize.From), width * Int(resize.End(graph)));
        double[] old = buffers.GetValueOrDefault(resize.Buffer, []);
        buffers[resize.Buffer] = end <= old.Length ? old : [.. old, .. Enumerable.Repeat(double.NaN, end - old.Length)];
        buffers[resize.Buffer].AsSpan(from..end).Fill(resize.Clears ? 0 : double.NaN);
    }

    private bool Store(Node place, object value)
    {
        if (place.Op == Op.Variable)
        {
            variables[place] = value;
        }
        else
        {
            double[] elements = value as double[] ?? (place.IsVector ? Vector(value) : [(double)value]);
            int count = place.Text == "LoadPinned" ? Vector(Of(place[2])).Count(lane => lane != 0) : elements.Length;
            elements[..count].CopyTo((double[])Of(place[0]), Int(place[1]));
        }

        return true;
    }

    private int Int(Node node) => (int)Of(node);

    private object Of(Node node) =>
        node.Op switch
        {
            Op.Constant => node.Kind switch
            {
                Kind.Real => node.Number,
                Kind.Int => node.Integer,
                _ => (object)node.IsTrue,
            },
            Op.Variable => variables.GetValueOrDefault(node)
                ?? (node.IsVector ? new double[Lanes] : Of(graph.Default(node.Kind, ""))),
            Op.Buffer => node.Text.Length > 0 ? Callers[node.Text] : buffers.GetValueOrDefault(node, scratch),
            Op.Array => node.IsArray("x") ? x : Direction,
            Op.Span => Of(node[0]),
            Op.Length => ((Array)Of(node[0])).Length,
            Op.Load => (bool)Of(node[2]) ? ((Array)Of(node[0])).GetValue(Int(node[1])) : Miss(node),
            Op.Likely or Op.AwayFromEnds => Of(node[0]),
            Op.Select when !node.IsVector => Of(node[(bool)Of(node[0]) ? 1 : 2]),
            Op.Threshold => (int)Math.Ceiling(-Int(node[0]) / node.Number),
            Op.Linear => node.Integer + node.Args.Zip(node.Coefficients, (atom, factor) => factor * Int(atom)).Sum(),
            Op.Code or Op.Member => OfCode(node),
            Op.Lanes => OfLanes(node, [.. node.Args.Select(Of)]),
            _ => Apply(node.Op, [.. node.Args.Select(Of)], node.Text),
        };

    private object Miss(Node load)
    {
        HasMissed |= (bool)Of(load.Guard);
        return Of(graph.Default(load.Kind, ""));
    }

    private object OfCode(Node node) =>
        node.Text switch
        {
            _ when Callers.TryGetValue(node.Text, out object known) => known,
            _ when node.Text.EndsWith("].Length", StringComparison.Ordinal) => (
                (double[])Callers[node.Text[..^".Length".Length]]
            ).Length,
            "{0}" => Of(node[0]),
            "int.Max({0}, {1})" => Math.Max(Int(node[0]), Int(node[1])),
            "int.Min({0}, {1})" => Math.Min(Int(node[0]), Int(node[1])),
            "Hpc::Buffers.Count({0}, {1})" => Math.Max(Int(node[1]) - Int(node[0]), 0),
            "owner" => owner,
            "{0} is null" => Of(node[0]) is null,
            "(int){0}" or "double.ConvertToIntegerNative<int>({0})" => (int)(double)Of(node[0]),
            "buffers.First" => part.First,
            "buffers.End" => part.End,
            "buffers.StageLength({0})" => StageLength,
            "buffers.IsPrepared(0)" or "buffers.IsPrepared(1)" => IsPrepared,
            ['H', 'p', 'c', ..] when node.Text.Contains("ToCome", StringComparison.Ordinal) => 0,
            ['d', 'e', 'f', 'a', 'u', 'l', 't', ..] => null,
            _ => Of(node[0]).GetType().GetField(node.Text["{0}.".Length..]).GetValue(Of(node[0])),
        };

    private object OfLanes(Node node, object[] a) =>
        node.Text switch
        {
            "Count" => Lanes,
            "Offset" => a[0],
            "AreUsable" => true,
            "FirstLanes" => Enumerable.Range(0, Lanes).Select(lane => lane < (int)a[0] ? 1.0 : 0).ToArray(),
            "LoadMasked" or "LoadPinned" => Vector(a[2])
                .Select((isSet, lane) => isSet != 0 ? ((double[])a[0])[(int)a[1] + lane] : 0)
                .ToArray(),
            "Pair" => ((double[])a[0])[(int)a[1]..((int)a[1] + 2)],
            "PairIn" => (double[])[Vector(a[0])[(int)a[2]], Vector(a[1])[(int)a[2]]],
            "PairField" => a[2..].Select(index => ((double[])a[1]).AsSpan((int)index, 2)[(int)a[0]]).ToArray(),
            "SinCos" => (Apply(Op.Function, a, "Sin"), Apply(Op.Function, a, "Cos")),
            "SinOf" => (((object, object))a[0]).Item1,
            "CosOf" => (((object, object))a[0]).Item2,
            "Excess" => (int)a[0] % Lanes,
            "Broadcast" or "Mask" => Vector(a[0]),
            "Pack" => a.Select(Real).ToArray(),
            "Steps" => Enumerable.Range(0, Lanes).Select(lane => (double)((int)a[0] + (lane * (int)a[1]))).ToArray(),
            "Load" => ((double[])a[0])[(int)a[1]..((int)a[1] + Lanes)],
            "Lane" => Vector(a[0])[(int)a[1]],
            "IsSet" => Vector(a[0])[(int)a[1]] != 0,
            "Any" => Vector(a[0]).Contains(1),
            "Sum" => Vector(a[0]).Sum(),
            "Reverse" => Enumerable.Reverse(Vector(a[0])).ToArray(),
            "Field" => a[1..].SelectMany(Vector).Where((_, k) => k % (a.Length - 1) == (int)a[0]).ToArray(),
            "Woven" => Enumerable
                .Range((int)a[0] * Lanes, Lanes)
                .Select(k => Vector(a[1 + (k % (a.Length - 1))])[k / (a.Length - 1)])
                .ToArray(),
            "ShiftIn" => (double[])[Vector(a[0])[^1], .. Vector(a[1])[..^1]],
            _ => throw new NotSupportedException(node.Text),
        };

    private static double Real(object value) => Convert.ToDouble(value, null);

    private double[] Vector(object value) => value as double[] ?? [.. Enumerable.Repeat(Real(value), Lanes)];

    private object Apply(Op op, object[] a, string function = "") =>
        op switch
        {
            _ when a.Any(arg => arg is double[]) => Enumerable
                .Range(0, a.OfType<double[]>().First().Length)
                .Select(lane => Real(Apply(op, [.. a.Select(arg => (object)Vector(arg)[lane])], function)))
                .ToArray(),
            Op.Add => a[0] is int sum ? sum + (int)a[1] : (object)(Real(a[0]) + Real(a[1])),
            Op.Subtract => Real(a[0]) - Real(a[1]),
            Op.Multiply => Real(a[0]) * Real(a[1]),
            Op.Divide => Real(a[0]) / Real(a[1]),
            Op.Negate => -Real(a[0]),
            Op.ToReal => Real(a[0]),
            Op.Product => (int)a[0] * (int)a[1],
            Op.Quotient => (int)a[0] / (int)a[1],
            Op.Remainder => (int)a[0] % (int)a[1],
            Op.Less => Real(a[0]) < Real(a[1]),
            Op.LessOrEqual => Real(a[0]) <= Real(a[1]),
            Op.Equal => Real(a[0]) == Real(a[1]),
            Op.InRange or Op.Within => (int)a[0] >= 0 && (int)a[0] < (int)a[1],
            Op.NonNegative => (int)a[0] >= 0,
            Op.IsExact => true,
            Op.Not => Real(a[0]) == 0,
            Op.And => Real(a[0]) != 0 && Real(a[1]) != 0,
            Op.Or => Real(a[0]) != 0 || Real(a[1]) != 0,
            Op.Select => Real(a[0]) != 0 ? a[1] : a[2],
            _ when MathFunctions.Get(function).IsIdentity => a[0],
            _ when function == MathFunctions.Chain => a.Contains(0.0) ? 0 : Real(a[0]) * Real(a[1]),
            _ => typeof(double)
                .GetMethod(function, BindingFlags.Public | BindingFlags.Static, Type.GetTypeArray(a))
                .Invoke(null, a),
        };
}
