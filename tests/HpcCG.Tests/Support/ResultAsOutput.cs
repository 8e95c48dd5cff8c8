using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Tests.Support;

/// <summary>Gives any objective a Jacobian: a row for each addition to its result.</summary>
internal sealed class ResultAsOutput(Graph graph) : IOutputs
{
    public IEnumerable<Instruction> Record(Instruction instruction, Func<Node, Node[]> slopesOf) =>
        instruction is Accumulate sum && sum.Place == graph.TotalAt(0)
            ? [new Effect(JacobianProgram.Call(graph, "AddRow", Kind.Effect, [sum.Value, .. slopesOf(sum.Value)]))]
            : [];
}
