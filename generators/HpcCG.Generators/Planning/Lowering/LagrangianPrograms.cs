using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>What the solver for constraints runs, and what it may assume.</summary>
internal sealed class LagrangianPrograms
{
    private LagrangianPrograms(Graph graph, Procedure lagrangian, Kinks kinks)
    {
        HashSet<Node> moving = Activities.Moving(kinks.Program, new Usage(graph, kinks.Program));
        List<Instruction> instructions = kinks.Program.Flatten();
        List<Node> operations = Walk.Reachable(instructions.SelectMany(i => i.Inputs));
        IEnumerable<Node> decisions = instructions.SelectMany(i =>
            i is LoopForm.Loop or Branch ? i.Read() : i.Element()?[1].Names ?? []
        );
        bool hasMovingPattern = lagrangian.Mutation is not null || decisions.Any(moving.Contains);
        CatchesExceptions = lagrangian.CatchesExceptions;
        Traits =
        [
            ("HasKinks", kinks.Results.Count > 0),
            ("HasMovingPattern", hasMovingPattern),
            ("IsQuadratic", !hasMovingPattern && Degrees.IsQuadratic(graph, kinks)),
            ("LacksCurvature", operations.Exists(node => node.Text == MathFunctions.WithSlope)),
        ];
        Programs = [.. new LagrangianCompiler(graph, lagrangian, kinks).Programs()];
    }

    public (string Goal, Block Program)[] Programs { get; }

    /// <summary>The members of the runtime's <c>LagrangianTraits</c>, and whether each holds.</summary>
    public (string Name, bool IsSet)[] Traits { get; }

    public bool CatchesExceptions { get; }

    /// <summary>Null if the objective has no constraints, and no kink that a slack could replace.</summary>
    public static LagrangianPrograms? Of(Graph graph, Procedure value, Procedure? constrain, Site site)
    {
        if (constrain is null && !MayHaveKinks(value))
        {
            return null;
        }

        if (constrain is not null && DoesCountMove(graph, constrain))
        {
            throw new RefusalException(new Finding(Descriptors.CountDependsOnPoint, site, ""));
        }

        Procedure lagrangian = DeadCode.Remove(new Lagrangian(graph).Of(value, constrain));
        Kinks kinks = LagrangianCompiler.FindKinks(graph, lagrangian);
        return constrain is null && kinks.Results.Count == 0 ? null : new(graph, lagrangian, kinks);
    }

    private static bool MayHaveKinks(Procedure procedure) =>
        Walk.Reachable([.. Statement.Flatten(procedure.Body).SelectMany(s => s.Expressions), .. procedure.Results])
            .Exists(node =>
                node.Args.Any(argument => argument.IsActive)
                && (
                    node.Op is Op.Less or Op.LessOrEqual
                    || node.Text == "Abs"
                    || Kinks.IsMaximum(node)
                    || Kinks.IsMinimum(node)
                )
            );

    private static bool DoesCountMove(Graph graph, Procedure constrain)
    {
        Procedure count = DeadCode.Remove(constrain with { Results = [graph.ToReal(constrain.Results[1])] });
        Block program = LoopCompiler.WithBuffers(graph, count);
        return Activities.Moving(program, new Usage(graph, program)).Contains(graph.Totals);
    }
}
