using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Replaces the branches that problems in different lanes may take differently. Both arms run, and what each leaves is
/// selected. Their indices must then be in range either way, and a problem for which they are not is solved singly.
/// </summary>
internal sealed class Predication
{
    private readonly Graph graph;
    private readonly Usage usage;
    private readonly HashSet<Node> moving;

    private Predication(Graph graph, Block program)
    {
        this.graph = graph;
        usage = new Usage(graph, program);
        moving = Activities.Moving(program, usage);
    }

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program.</param>
    public static Block Run(Graph graph, Block program) => new Predication(graph, program).Run(program, []);

    private static bool IsAboutRange(Node test) => test.Op is Op.InRange or Op.IsExact or Op.NonNegative;

    /// <param name="block">Some instructions.</param>
    /// <param name="arms">The replaced branches around them, the outermost first, each with when its arm counts.</param>
    private Block Run(Block block, (Branch Branch, Node When)[] arms)
    {
        int failure = block.FindIndex(instruction => instruction is Check { Condition.IsFalse: true });
        return
        [
            .. block.Take(failure < 0 ? block.Count : failure + 1).SelectMany(instruction => Run(instruction, arms)),
        ];
    }

    private Block Run(Instruction instruction, (Branch Branch, Node When)[] arms) =>
        instruction switch
        {
            Branch branch when Differs(branch) =>
            [
                .. Arm(branch, branch.Condition, branch.Then, arms),
                .. Arm(branch, graph.Not(branch.Condition), branch.Otherwise, arms),
            ],
            Check check when check.Condition.IsFalse || IsAboutNumbers(check.Condition) =>
            [
                new Check(graph.Or(graph.Not(graph.All(arms.Select(arm => arm.When))), check.Condition)),
            ],
            Assignment write and not Let => [Masked(write, WhenItCounts(write, arms))],
            Resize
            or Effect
            or Let { Value.HasCall: true } when WhenItCounts(instruction, arms) is { IsTrue: false } when =>
            [
                new Branch(when, [instruction], []),
            ],
            _ => [instruction.Map(same => same, inner => Run(inner, arms))],
        };

    /// <summary>A check of a range that the condition made needless is needed again.</summary>
    private Block Arm(Branch branch, Node when, Block arm, (Branch, Node)[] arms) =>
        arm.Count == 0
            ? []
            :
            [
                .. Graph.Conjuncts(when).Where(IsAboutRange).Select(test => new Check(test)),
                .. Run(arm, [.. arms, (branch, when)]),
            ];

    /// <summary>A choice by data around a loop or a call is left as a branch. The problems in the lanes must then agree on it.</summary>
    private bool Differs(Branch branch) =>
        IsAboutNumbers(branch.Condition)
        && (
            branch.Condition.Names.Any(moving.Contains)
            || !branch.Flatten().Any(i => i is Loop or Effect or Let { Value.HasCall: true })
        );

    /// <summary>As against integers and objects, which lay out a problem.</summary>
    private bool IsAboutNumbers(Node condition) =>
        condition.Names.Any(name =>
            name.Kind == Kind.Bool && usage.DefinitionOf(name)?.Op is not (Op.Code or Op.Static)
        );

    /// <summary>What no code after a branch reads may be written whichever way it goes. A call may not.</summary>
    private Node WhenItCounts(Instruction instruction, (Branch Branch, Node When)[] arms) =>
        graph.All(
            arms.Where(arm => instruction is Effect or Let || !usage.IsLocal(instruction.Output!, arm.Branch))
                .Select(arm => arm.When)
        );

    private Assignment Masked(Assignment write, Node when) =>
        write with
        {
            Value = graph.Select(when, write.Value, write is Accumulate ? graph.Zero : write.Place),
        };
}
