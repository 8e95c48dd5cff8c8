using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the generated part of an objective: its interface, and a nested struct with its passes and kernels.</summary>
internal sealed class ObjectiveWriter
{
    private const string Point = "global::System.ReadOnlySpan<double> x";
    private const string GradientMethod =
        $"public double ValueAndGradient({Point}, global::System.Span<double> gradient)";

    private readonly Graph graph;
    private readonly CodeWriter code;
    private readonly ObjectivePlan plan;
    private readonly List<Sweep> kernels;
    private readonly ObjectivePrograms programs;
    private readonly LagrangianPrograms? lagrangian;

    private ObjectiveWriter(
        Graph graph,
        CodeWriter code,
        ObjectivePlan plan,
        ObjectivePrograms programs,
        LagrangianPrograms? lagrangian
    )
    {
        this.graph = graph;
        this.code = code;
        this.plan = plan;
        kernels = [.. plan.Passes.SelectMany(pass => pass.Sweeps)];
        this.programs = programs;
        this.lagrangian = lagrangian;
    }

    public static string Write(
        Graph graph,
        TypeShell shell,
        ObjectivePlan plan,
        ObjectivePrograms programs,
        LagrangianPrograms? lagrangian,
        Action<CodeWriter>? batch
    ) =>
        TypeWriter.Write(
            shell,
            "Hpc::IGeneratedObjective"
                + NamedInterface(shell)
                + (batch is null ? "" : ", Hpc::IBatchObjective")
                + (shell.ConstrainCall is null ? "" : ", global::HpcCG.IConstrained"),
            code =>
            {
                new ObjectiveWriter(graph, code, plan, programs, lagrangian).WriteMembers(shell);
                batch?.Invoke(code);
            }
        );

    /// <summary>Stands in for a refused objective, so that the one error is not buried under others at each use.</summary>
    public static string WriteRefused(TypeShell shell) =>
        TypeWriter.Write(
            shell,
            "global::HpcCG.IObjective" + NamedInterface(shell),
            code =>
            {
                WriteNames(code, shell);
                code.Line(
                    $"double global::HpcCG.IObjective.Value({Point}) => throw new global::System.NotSupportedException();"
                );
                code.Line($"{GradientMethod} => throw new global::System.NotSupportedException();");
            }
        );

    private static string NamedInterface(TypeShell shell) =>
        shell.Parameters is var (type, _) ? $", global::HpcCG.IObjective<{type}>" : "";

    private static void WriteNames(CodeWriter code, TypeShell shell)
    {
        if (shell.Parameters is var (_, names))
        {
            const string list = "global::System.Collections.Generic.IReadOnlyList<string>";
            code.Line();
            code.Line(
                $"private static readonly {list} HpcCG_names = global::System.Array.AsReadOnly(new string[] {{ {names} }});"
            );
            code.Line($"{list} global::HpcCG.INamedObjective.ParameterNames => HpcCG_names;");
        }
    }

    private void WriteMembers(TypeShell shell)
    {
        WriteNames(code, shell);
        string types = $"<{shell.FullName}, HpcCGKernels>";
        code.Line();
        code.Line("/// <inheritdoc/>");
        code.Line($"{GradientMethod} => Hpc::Pass.ValueAndGradient(new HpcCGKernels {{ Owner = this }}, x, gradient);");
        code.Line();
        code.Line($"double global::HpcCG.IObjective.Value({Point}) => {UserCall(shell, "this")};");
        WriteConstrain("void global::HpcCG.IConstrained.", shell, "this");
        code.Line();
        code.Line($"Hpc::ObjectiveHost Hpc::IGeneratedObjective.CreateHost() => new Hpc::KernelHost{types}(this);");
        code.Line();
        code.Block(
            $"private struct HpcCGKernels : Hpc::IKernels<{shell.FullName}>",
            () =>
            {
                code.Line($"private {shell.FullName} owner;");
                WriteObjectFields();
                code.Line();
                code.Line($"public {shell.FullName} Owner {{ set => owner = value; }}");
                code.Line();
                new ShapeWriter(code, plan, programs, lagrangian).Write(shell);
                code.Line();
                code.Line($"public double UserValue({Point}) => {UserCall(shell, "owner")};");
                WriteConstrain("public void ", shell, "owner");
                WriteWrittenMemory(shell.Written);
                WriteOverlapTest();
                WritePasses();
                new SecondOrderWriter(graph, code).Write(programs);
                WriteDispatch();
                WriteKernels();
            }
        );
    }

    private static string UserCall(TypeShell shell, string instance) =>
        shell.ValueCall.Replace("{0}", shell.HasStaticValue ? shell.FullName : instance);

    private void WriteConstrain(string header, TypeShell shell, string instance)
    {
        if (shell.ConstrainCall is { } call)
        {
            code.Line();
            code.Line($"{header}Constrain({Point}, global::HpcCG.Constraints c) => {call.Replace("{0}", instance)};");
        }
    }

    private void WriteObjectFields()
    {
        foreach (Sweep sweep in kernels)
        {
            for (int k = 0; k < sweep.ObjectInputs.Length; k++)
            {
                code.Line($"private {sweep.ObjectInputs[k].TypeName} {sweep.ObjectField(k)};");
            }
        }
    }

    private void WriteWrittenMemory(WrittenMemory? written)
    {
        if (written is { MayBeReadUnseen: true })
        {
            code.Line();
            code.Line($"public object Written => {written.Identity};");
            code.Line();
            code.Line($"public string WrittenNames => {written.Names};");
        }
    }

    private void WriteOverlapTest()
    {
        if (plan.Data is not { } spans)
        {
            return;
        }

        code.Line();
        code.Line("// Whether any of the objective's data lies in this memory.");
        code.Method(
            "public bool Reads(Hpc::Pass pass, global::System.ReadOnlySpan<double> memory)",
            () =>
            {
                ScalarWriter scalars = new(graph, code, Dialect.Pass);
                scalars.Names.Fresh("memory");
                scalars.Scope(
                    spans,
                    () =>
                    {
                        string[] tests = [.. spans.Select(span => $"Hpc::Data.Overlaps({scalars.Text(span)}, memory)")];
                        code.Line($"return {(tests.Length == 0 ? "false" : string.Join(" | ", tests))};");
                    }
                );
            }
        );
    }

    private void WritePasses()
    {
        bool isInLoops = !plan.Form.IsComplete;
        WritePass(
            "double",
            plan.Value,
            scalars =>
            {
                if (isInLoops)
                {
                    code.Line("return UserValue(pass.X);");
                }
                else
                {
                    WriteReturn(scalars, plan.Value);
                }
            }
        );
        WritePass(
            "double",
            plan.Gradient,
            scalars =>
            {
                if (isInLoops)
                {
                    code.Line($"return {LoopRunWriter.Run("Gradient")};");
                    return;
                }

                if (!plan.TieCounter.Ties.IsZero)
                {
                    code.Line($"pass.NoteTies({scalars.Text(plan.Gradient.Results[2])});");
                }

                if (plan.Gradient.Results is [_, _, _, var isConstant])
                {
                    code.Line($"if ({scalars.Text(isConstant)}) pass.Gradient.Clear();");
                }

                WriteReturn(scalars, plan.Gradient);
            }
        );
        WritePass(
            "void",
            plan.Taylor,
            scalars =>
            {
                if (isInLoops)
                {
                    code.Line("pass.FinishUpdate();");
                    code.Line($"pass.Taylor[2] = {LoopRunWriter.Run("Curvature")};");
                    return;
                }

                foreach ((Node coefficient, int k) in plan.Taylor.Results.Select((c, k) => (c, k)))
                {
                    code.Line($"pass.Taylor[{k + 2}] = {scalars.Get(coefficient).Within(Precedence.Sum)};");
                }
            }
        );
        WritePass("void", plan.Hessian, _ => { });
    }

    private void WritePass(string returned, PassPlan pass, Action<ScalarWriter> finish)
    {
        code.Line();
        code.Line($"// {pass.Purpose}");
        code.Line(KernelWriter.Optimized);
        code.Method(
            $"public {returned} {pass.Name}<TMode>(Hpc::Pass pass) {KernelWriter.ModeConstraint}",
            () => new PassWriter(graph, code, kernels, programs.Costs).Write(pass, finish)
        );
    }

    /// <summary>A pass's first two results are the value, and whether the user's method throws.</summary>
    private void WriteReturn(ScalarWriter scalars, PassPlan pass)
    {
        string value = scalars.Get(pass.Results[0]).Within(Precedence.Sum);
        Node throws = pass.Results[1];
        code.Line(
            throws.IsFalse
                ? $"return {value};"
                : $"return {scalars.Get(throws).Within(Precedence.Sum)} ? pass.Refuse() : {value};"
        );
    }

    private void WriteDispatch()
    {
        foreach (Width? width in new[] { Width.Widest, Width.Portable, null })
        {
            code.Line();
            code.Line(KernelWriter.Optimized);
            code.Block(
                $"public void {KernelWriter.NameOf("Run", width)}<TMode>(int kernel, Hpc::Pass pass, ref Hpc::Chunk chunk) {KernelWriter.ModeConstraint}",
                () =>
                {
                    Sweep[] written =
                    [
                        .. kernels.Where(sweep =>
                            programs.Sweeps.Find(sweep) is not { } program
                            || SweepProgramWriter.HasKernel(program, width)
                        ),
                    ];
                    foreach (Sweep sweep in written)
                    {
                        code.Line(
                            $"{(sweep == written[0] ? "" : "else ")}if (kernel == {kernels.IndexOf(sweep)}) {KernelWriter.CallOf(sweep, width)}(pass, ref chunk);"
                        );
                    }
                }
            );
        }
    }

    private void WriteKernels()
    {
        foreach (
            (Sweep sweep, PassPlan pass) in plan.Passes.SelectMany(pass => pass.Sweeps.Select(sweep => (sweep, pass)))
        )
        {
            if (programs.Sweeps.Find(sweep) is { } program)
            {
                new SweepProgramWriter(graph, code, sweep).Write(program);
                continue;
            }

            new KernelWriter(graph, code, sweep, pass.Tables).Write();
        }

        new LoopRunWriter(graph, code).Write(programs.Loops);
        if (lagrangian is not null)
        {
            LagrangianWriter.Write(graph, code, lagrangian);
        }
    }
}
