using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes an objective's programs in loop form, and the method that runs whichever of them the runtime asks for.</summary>
internal sealed class LoopRunWriter(Graph graph, CodeWriter code)
{
    private static readonly Setting Scalars = new(Dialect.Checked);

    private readonly List<(string Kind, ProgramWriter Writer)> written = [];

    /// <summary>Programs share no slot, since some buffers last for a solve.</summary>
    private int FreeSlot => written.Count == 0 ? KernelContract.TotalsSlot + 1 : written.Last().Writer.EndSlot;

    /// <summary>The call that gives one of the runtime's <c>LoopGoal</c>s.</summary>
    public static string Run(string goal) => $"RunLoops(pass, Hpc::LoopGoal.{goal})";

    public void Write(LoopPrograms programs)
    {
        Add("Gradient", programs.Gradient, Scalars with { IsDescribed = true });
        Add("Curvature", programs.Curvature, Scalars);
        Add("Jacobian", programs.Jacobian, Scalars);
        Add("Product", programs.Careful, Scalars with { Width = Width.Dual });
        if (written.Count == 0)
        {
            return;
        }

        if (programs.GivesProduct)
        {
            code.Line();
            code.Line(
                $"public void HessianProduct<TMode>(Hpc::Pass pass) {KernelWriter.ModeConstraint} => {Run("Product")};"
            );
        }

        if (programs.Jacobian is not null)
        {
            code.Line();
            code.Line($"public double Jacobian(Hpc::Pass pass) => {Run("Jacobian")};");
        }

        WriteRun(programs.CatchesExceptions);
        written.ForEach(program => program.Writer.WriteMethods(code));
    }

    private void Add(string kind, Block? program, Setting setting)
    {
        if (program is not null)
        {
            written.Add(
                (
                    kind,
                    new ProgramWriter(graph, kind == "Product" ? "Careful" : "Fast" + kind, program, setting, FreeSlot)
                )
            );
        }
    }

    private void WriteRun(bool catches)
    {
        IEnumerable<string> choices = written.Select(program =>
            $"run.Program == Hpc::LoopGoal.{program.Kind} ? {program.Writer.Name}(pass, run.Buffers) : "
        );
        code.Line();
        code.Line(KernelWriter.Optimized);
        code.Block(
            "private double RunLoops(Hpc::Pass pass, Hpc::LoopGoal goal)",
            () =>
            {
                code.Line($"var run = new Hpc::LoopRun(pass, slots: {FreeSlot}, goal);");
                string attempt = $"isComplete = {string.Concat(choices)}false;";
                code.Line("bool isComplete;");
                code.Block(
                    "do",
                    () =>
                        code.Line(
                            catches
                                ? $"try {{ {attempt} }} catch (global::System.Exception) {{ isComplete = false; }}"
                                : attempt
                        )
                );
                code.Line("while (run.MustRepeat(isComplete));");
                code.Line("return run.Result;");
            }
        );
    }
}
