using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Which names of a loop differ from lane to lane, when its iterations lie in the lanes.</summary>
internal sealed class LaneShapes
{
    private readonly Graph graph;
    private readonly HashSet<Node> varying;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="loop">A simplified loop.</param>
    /// <param name="outputs">The cells and buffers outside it that it writes.</param>
    public LaneShapes(Graph graph, For loop, HashSet<Node> outputs)
    {
        this.graph = graph;
        Loop = loop;
        Outputs = outputs;
        Usage = new Usage(graph, [loop]);
        Locals = [.. Traversal.Written([loop]).Except(outputs)];

        // What a branch writes differs wherever its condition does, unless it lives only inside.
        IEnumerable<Node> Affected(Instruction reader) =>
            (
                reader is Branch ? Usage.OutputsOf(reader)
                : reader is Assignment ? [reader.Output!]
                : []
            ).Where(Locals.Contains);
        varying = Walk.Closure(
            outputs.Where(name => name.Op == Op.Variable).Append(loop.Counter),
            name => Usage.Readers(name).SelectMany(Affected)
        );
    }

    public For Loop { get; }

    public Usage Usage { get; }

    public HashSet<Node> Outputs { get; }

    public HashSet<Node> Locals { get; }

    /// <summary>Whether all lanes go through its inner loops together, and make buffers of one size.</summary>
    public bool RunInStep =>
        !Loop
            .Body.Flatten()
            .Any(i =>
                i is Routine
                || (i is LoopForm.Loop or Resize && i.Inputs.Any(Varies))
                || (i is Effect effect && !ServesAllLanes(effect))
                || ClearsOtherLanes(i)
            );

    public bool Varies(Node value) => value.Names.Any(varying.Contains);

    /// <summary>What an integer gains from one lane to the next, if that is the same for all.</summary>
    public Node? StrideOf(Node integer) =>
        integer.Names.Any(name => name != Loop.Counter && varying.Contains(name))
            ? null
            : Bounds.Stride(graph, integer, Loop.Counter);

    /// <summary>The counted loops around an instruction, the innermost first and this one last.</summary>
    public For[] NestOf(Instruction instruction) => [.. Usage.Around(instruction).OfType<For>()];

    private bool ServesAllLanes(Effect effect) =>
        effect.Call.Args.Contains(LaneNodes.Running(graph))
        && Loop.Body.Contains(effect)
        && effect.Read().All(name => Varies(name) == (name.Op == Op.Buffer));

    /// <summary>Two arms of a branch may each make an array in the same place.</summary>
    private bool ClearsOtherLanes(Instruction instruction) =>
        instruction is Resize { Clears: true } resize
        && Usage.Around(resize).OfType<Branch>().Any(branch => Varies(branch.Condition))
        && Usage.Writers(resize.Buffer).TakeWhile(write => write != resize).Any(write => write is Assignment);
}
