using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Tells whether a Lagrangian is quadratic in x and the multipliers together, so that its second derivatives never change.</summary>
internal sealed class Degrees
{
    private const int Higher = 3;

    private readonly Dictionary<Node, int> degrees = [];
    private readonly Kinks kinks;
    private readonly HashSet<Node> moving;

    private Degrees(Kinks kinks, HashSet<Node> moving) => (this.kinks, this.moving) = (kinks, moving);

    /// <summary>Whether it is so where the kinks have slacks, given that x decides no branch, range or index.</summary>
    public static bool IsQuadratic(Graph graph, Kinks kinks)
    {
        Usage usage = new(graph, kinks.Program);
        Degrees found = new(kinks, Activities.Moving(kinks.Program, usage));
        for (Queue<Instruction> pending = new(kinks.Program.Flatten()); pending.Count > 0;)
        {
            if (pending.Dequeue() is Assignment assignment && found.TryRaise(assignment))
            {
                usage.Readers(assignment.Output).ToList().ForEach(pending.Enqueue);
            }
        }

        return found.Of(graph.Totals) < Higher && kinks.Results.All(kink => found.Of(kink) < Higher);
    }

    private bool TryRaise(Assignment assignment)
    {
        int degree = kinks.Results.Contains(assignment.Output)
            ? (assignment.Value.Args.Max(Of) <= 1 ? 1 : Higher)
            : Math.Min(Of(assignment.Value), Higher);
        bool isHigher = degree > Of(assignment.Output);
        degrees[assignment.Output] = Math.Max(degree, Of(assignment.Output));
        return isHigher;
    }

    private int Of(Node value) =>
        value switch
        {
            { Op: Op.Variable or Op.Buffer } => degrees.TryGetValue(value, out int degree) ? degree : 0,
            { Op: Op.Load } => value.IsLoadOf(Arrays.Point) ? 1 : Of(value[0]),
            { Op: Op.Add or Op.Subtract or Op.Negate } => value.Args.Max(Of),
            { Op: Op.Select } when !value[0].Names.Any(moving.Contains) => value.Args.Max(Of),
            { Op: Op.Multiply } or { Op: Op.Function, Text: MathFunctions.Chain } => value.Args.Sum(Of),
            { Op: Op.Divide } when Of(value[1]) == 0 => Of(value[0]),
            { Op: Op.Function, Text: MathFunctions.Multiplier } => 1,
            { Op: Op.Function, Text: MathFunctions.Weight } => 0,
            _ => value.Args.Any(argument => Of(argument) > 0) ? Higher : 0,
        };
}
