using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Decides which elements the backward sweep reads again from their buffers. Where a buffer is read in deeper loops than
/// it is written in, its writes are undone on the way back. Otherwise it is cheaper to save what was read.
/// </summary>
internal sealed class Preservation
{
    private readonly Usage usage;
    private readonly Dictionary<Node, int> firstUndone = [];
    private readonly HashSet<Node> worthCopying = [];

    /// <param name="usage">Of the program.</param>
    /// <param name="wanted">The names that the adjoints of its instructions read.</param>
    public Preservation(Usage usage, IEnumerable<Node> wanted)
    {
        this.usage = usage;
        HashSet<Node> needed = Walk.Closure(
            wanted,
            name => usage.DefinitionOf(name) is { } value && IsCheap(name, value) ? value.Names : []
        );
        foreach (Node buffer in usage.Buffers.Where(needed.Contains))
        {
            Decide(buffer, [.. usage.Readers(buffer).Where(load => needed.Contains(load.Output!))]);
        }
    }

    /// <summary>
    /// Whether the operation may run again. A condition or an index that hangs on x may not, since the two sweeps
    /// must agree on it whatever their rounding.
    /// </summary>
    public static bool IsCheap(Node name, Node operation) =>
        operation.Op != Op.Variable
        && !Purity.IsDear(operation)
        && (name.IsActive || !operation.Args.Any(arg => arg.IsActive));

    public bool IsUndone(Instruction write) =>
        write is Assignment { IsToBuffer: true }
        && firstUndone.TryGetValue(write.Output!, out int first)
        && usage.Order(write) >= first;

    /// <summary>Whether the buffer, when the backward sweep comes to the load's iteration, holds what the load read.</summary>
    public bool Survives(Let load)
    {
        Node buffer = load.Value[0];
        Instruction? iteration = usage.Around(load).OfType<Loop>().FirstOrDefault();
        return Overwrites(buffer, FirstToOverwrite(load))
            .All(write =>
                IsUndone(write)
                && !(
                    usage.Order(write) > usage.Order(load) && iteration is not null && usage.Contains(iteration, write)
                )
            );
    }

    /// <summary>Whether a buffer that each iteration of a loop makes afresh is read so often that a copy of it is cheaper than saving the reads.</summary>
    public bool IsWorthCopying(Node buffer) => worthCopying.Contains(buffer);

    private void Decide(Node buffer, Instruction[] loads)
    {
        if (loads.Any(load => usage.DepthOf(load) > usage.DepthOf(usage.Mentions(buffer)[0]) + 1))
        {
            worthCopying.Add(buffer);
        }

        Instruction[] exposed = [.. loads.Where(load => Overwrites(buffer, FirstToOverwrite(load)).Any())];
        if (exposed.Length == 0)
        {
            return;
        }

        int depth = exposed.Max(usage.DepthOf);
        int first = exposed.Where(load => usage.DepthOf(load) == depth).Min(FirstToOverwrite);
        if (Overwrites(buffer, first).All(write => usage.DepthOf(write) < depth))
        {
            firstUndone[buffer] = first;
        }
    }

    /// <summary>The first place in the text from which a write can run after the load, while the buffer lives.</summary>
    private int FirstToOverwrite(Instruction load) =>
        usage.Order(
            usage.Around(load).LastOrDefault(owner => owner is Loop && !usage.IsLocal(load.Element()![0], owner))
                ?? load
        );

    private IEnumerable<Instruction> Overwrites(Node buffer, int first) =>
        usage.Writers(buffer).Where(write => write is not Resize && usage.Order(write) >= first);
}
