using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes a sweep in loop form, and the kernels by which the runtime has it run a chunk.</summary>
internal sealed class SweepProgramWriter(Graph graph, CodeWriter code, Sweep sweep)
{
    private static readonly Setting InChunk = new(Dialect.Kernel, "ref Hpc::Chunk chunk");

    /// <summary>The runtime calls the scalar kernel for whatever a vector kernel leaves, and that runs the portable program.</summary>
    public static bool HasKernel(SweepProgram program, Width? width) =>
        width is null || (width == Width.Widest && program.Widest is not null);

    public void Write(SweepProgram program)
    {
        ProgramWriter portable = new(
            graph,
            sweep.Name + "Loops",
            program.Portable,
            InChunk with
            {
                IsDescribed = sweep.Name.StartsWith(nameof(ObjectivePlan.Gradient), StringComparison.Ordinal),
            }
        );
        ProgramWriter? trace = program.Trace is null ? null : new(graph, sweep.Name + "Trace", program.Trace, InChunk);
        WriteKernel(
            width: null,
            () =>
            {
                if (trace is not null)
                {
                    code.Block("if ((TMode.Duties & Hpc::Duties.Footprint) != 0)", () => trace.WriteRun(code));
                    code.Else(() => portable.WriteRun(code));
                }
                else
                {
                    portable.WriteRun(code);
                }
            }
        );
        portable.WriteMethods(code);
        trace?.WriteMethods(code);
        if (program.Widest is not null)
        {
            WriteWidest(new(graph, sweep.Name + "WideLoops", program.Widest, InChunk with { Width = Width.Widest }));
        }
    }

    private void WriteWidest(ProgramWriter widest)
    {
        WriteKernel(
            Width.Widest,
            () =>
            {
                widest.WriteRun(code);
                code.Line("chunk.Done = new Hpc::Interior(chunk.From, chunk.To);");
            }
        );
        widest.WriteMethods(code);
    }

    private void WriteKernel(Width? width, Action body)
    {
        KernelSummary.Write(graph, code, sweep);
        code.Line(KernelWriter.Optimized);
        code.Block(
            $"private void {KernelWriter.NameOf(sweep.Name, width)}<TMode>(Hpc::Pass pass, ref Hpc::Chunk chunk) {KernelWriter.ModeConstraint}",
            body
        );
    }
}
