using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the programs of a Lagrangian, and the method that runs whichever of them the runtime asks for.</summary>
internal static class LagrangianWriter
{
    public static void Write(Graph graph, CodeWriter code, LagrangianPrograms lagrangian)
    {
        List<(string Goal, ProgramWriter Writer)> written = [];
        int freeSlot = KernelContract.TotalsSlot + 1;
        foreach ((string goal, Block program) in lagrangian.Programs)
        {
            written.Add((goal, new ProgramWriter(graph, "Lagrangian" + goal, program, new(Dialect.Checked), freeSlot)));
            freeSlot = written.Last().Writer.EndSlot;
        }

        IEnumerable<string> choices = written.Select(program =>
            $"goal == Hpc::LagrangianGoal.{program.Goal} ? {program.Writer.Name}(pass, buffers) : "
        );
        string attempt = $"return {string.Concat(choices)}false;";
        code.Line();
        code.Line(
            "// f and the constraints times their multipliers, as a function of x, of any slacks, and of those multipliers."
        );
        code.Line(KernelWriter.Optimized);
        code.Block(
            "public bool Lagrangian(Hpc::Pass pass, Hpc::LagrangianGoal goal)",
            () =>
            {
                code.Line($"var buffers = pass.Lagrangian.Begin(slots: {freeSlot});");
                code.Line(
                    lagrangian.CatchesExceptions
                        ? $"try {{ {attempt} }} catch (global::System.Exception) {{ return false; }}"
                        : attempt
                );
            }
        );
        written.ForEach(program => program.Writer.WriteMethods(code));
    }
}
