using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>The values of a program whose derivatives make the rows of a Jacobian.</summary>
internal interface IOutputs
{
    /// <summary>What hands the runtime the outputs of an instruction, if it has any.</summary>
    /// <param name="instruction">One of the program's.</param>
    /// <param name="slopesOf">Gives the derivatives of an expression over the program's names, one for each vector of seeds.</param>
    IEnumerable<Instruction> Record(Instruction instruction, Func<Node, Node[]> slopesOf);
}

/// <summary>
/// Makes a program that gives the derivatives of several outputs along several directions, with a direction in each lane.
/// The runtime chooses the directions: a variable each, or groups of variables that no output shares.
/// </summary>
internal static class JacobianProgram
{
    public const string Type = "Hpc::Jacobian";

    /// <summary>A call of the runtime's recorder. It gives a number that stands for what was recorded.</summary>
    public static Node Call(Graph graph, string method, Kind kind, params Node[] args) =>
        graph.Lanes(method, kind, isVector: false, [graph.Code(Kind.Other, Type, "pass.Jacobian"), .. args]);

    /// <summary>
    /// How many vectors of slopes each value carries. A second costs far less than a second sweep, and is worth its code
    /// where the program plainly reads more variables than one has lanes.
    /// </summary>
    public static int VectorsFor(Block program) =>
        program
            .Flatten()
            .Any(i =>
                i is Let { Value: { Args: [_, { IsConstant: true, Integer: >= LaneNodes.Portable }, ..] } load }
                && load.IsLoadOf(Arrays.Point)
            )
            ? 2
            : 1;

    /// <summary>The program for one direction of each vector, in scalars.</summary>
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program, with its activities marked.</param>
    /// <param name="outputs">What it is to record.</param>
    public static Block Differentiate(Graph graph, Block program, IOutputs outputs)
    {
        Node Seed(Node load, int vector) =>
            graph.At(graph.Seeds, graph.Add(load[1], graph.Multiply(graph.Int(vector), graph.Length(load[0]))));
        ForwardMode[] directions =
        [
            .. Enumerable
                .Range(0, VectorsFor(program))
                .Select(vector => new ForwardMode(graph, orders: 1, load => Seed(load, vector))),
        ];
        return program.Rewrite(instruction =>
            [
                instruction,
                .. directions.SelectMany(forward => forward.Following(instruction)),
                .. outputs.Record(instruction, value => [.. directions.Select(forward => forward.Coefficient(value))]),
            ]
        );
    }

    /// <summary>That program, simplified, with a vector for each slope.</summary>
    public static Block Widen(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        HashSet<Node> slopes = Walk.Closure(
            [graph.Seeds],
            name => usage.Readers(name).OfType<Assignment>().Where(a => a.Value.Op != Op.Lanes).Select(a => a.Output)
        );
        return new Widening(graph, slopes).Run(program);
    }
}
