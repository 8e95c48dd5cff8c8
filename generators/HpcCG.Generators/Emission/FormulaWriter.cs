using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the generated part of a formula.</summary>
internal static class FormulaWriter
{
    public static string Write(Graph graph, TypeShell shell, string nameLiteral, FormulaPlan plan) =>
        TypeWriter.Write(
            shell,
            "Hpc::IFormula",
            code =>
            {
                code.Line();
                code.Line($"string global::HpcCG.IMethod.Name => {nameLiteral};");
                code.Line();
                code.Line($"Hpc::FormulaNeeds Hpc::IFormula.Needs => Hpc::FormulaNeeds.{plan.Needs};");
                code.Line();
                code.Method(
                    "Hpc::Coefficients Hpc::IFormula.Combine(in Hpc::StepProducts step)",
                    () => code.WithLocals([("owner", "var owner = this;")], () => WriteBody(graph, code, plan))
                );
            }
        );

    /// <summary>Stands in for a refused formula, so that the one error is not buried under others at each use.</summary>
    public static string WriteRefused(TypeShell shell) =>
        TypeWriter.Write(
            shell,
            "global::HpcCG.IMethod",
            code => code.Line("string global::HpcCG.IMethod.Name => throw new global::System.NotSupportedException();")
        );

    private static void WriteBody(Graph graph, CodeWriter code, FormulaPlan plan)
    {
        ScalarWriter scalars = new(graph, code, Dialect.Checked) { SpanArguments = "" };
        Node[] roots = [.. plan.Checks, plan.Throws, .. plan.Coefficients];
        scalars.Scope(
            roots,
            () =>
            {
                new InlineLoopWriter(scalars).Prepare(roots);
                if (!plan.Throws.IsFalse)
                {
                    code.Line(
                        $"if ({scalars.Text(plan.Throws)}) throw Hpc::Coefficients.Refusal(((global::HpcCG.IMethod)this).Name);"
                    );
                }

                string[] c = [.. plan.Coefficients.Select(scalars.Text)];
                code.Line($"return new(g: {c[0]}, previousG: {c[1]}, d: {c[2]}, y: {c[3]});");
            }
        );
    }
}
