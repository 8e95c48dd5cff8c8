using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the Hessian and its product with a vector. They run seldom, so each runs on one thread.</summary>
internal sealed class SecondOrderWriter(Graph graph, CodeWriter code)
{
    private const string Sink = "Hpc::HessianSink hessian";

    public void Write(ObjectivePrograms programs)
    {
        if (programs.Product is { } product)
        {
            ProgramWriter loops = new(graph, "ProductLoops", product, new(Dialect.Kernel));
            WriteMethod(
                "The Hessian times d, added to the gradient.",
                "HessianProduct<TMode>(Hpc::Pass pass)",
                () => loops.WriteRun(code)
            );
            loops.WriteMethods(code);
        }

        if (programs.GaussNewtonProduct is { } gaussNewton)
        {
            WriteGaussNewtonProduct(
                new(
                    graph,
                    "GaussNewtonLoops",
                    gaussNewton,
                    new(Dialect.Kernel, "ref double HpcCG_squares", "ref double HpcCG_others")
                )
            );
        }

        if (programs.Entries is { } entries)
        {
            WriteEntries(new(graph, "ExactEntries", entries, new(Dialect.Kernel, Sink)), programs.GaussNewtonEntries);
        }
    }

    private void WriteGaussNewtonProduct(ProgramWriter loops)
    {
        WriteMethod(
            "The Gauss-Newton matrix times d, added to the gradient; the size of the squares; and how many terms are none.",
            "GaussNewtonProduct<TMode>(Hpc::Pass pass, out double HpcCG_squares, out double HpcCG_others)",
            () =>
            {
                code.Line("HpcCG_squares = HpcCG_others = 0;");
                loops.WriteRun(code);
            }
        );
        loops.WriteMethods(code);
    }

    private void WriteEntries(ProgramWriter exact, Block? withoutResiduals)
    {
        ProgramWriter? gaussNewton = withoutResiduals is null
            ? null
            : new(graph, "GaussNewtonEntries", withoutResiduals, exact.Setting);
        WriteMethod(
            "The whole Hessian, as entries and as outer products of rows.",
            $"HessianEntries<TMode>(Hpc::Pass pass, {Sink})",
            () =>
            {
                if (gaussNewton is null)
                {
                    exact.WriteRun(code);
                    return;
                }

                code.Block("if (hessian.ResidualShare > 0)", () => exact.WriteRun(code));
                code.Else(() => gaussNewton.WriteRun(code));
            }
        );
        exact.WriteMethods(code);
        gaussNewton?.WriteMethods(code);
    }

    private void WriteMethod(string purpose, string signature, Action body)
    {
        code.Line();
        code.Line($"// {purpose}");
        code.Line(KernelWriter.Optimized);
        code.Block($"public void {signature} {KernelWriter.ModeConstraint}", body);
    }
}
