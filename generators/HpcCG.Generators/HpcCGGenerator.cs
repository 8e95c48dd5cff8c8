using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Emission;
using HpcCG.Generators.Model;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Generators;

/// <summary>Compiles each <c>[Objective]</c> and <c>[Formula]</c>: read, analyse, differentiate, plan, emit.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class HpcCGGenerator : IIncrementalGenerator
{
    /// <summary>The tracked step that does everything after reading.</summary>
    public const string CompileStep = "Compile";

    private sealed record Output(string HintName, string? Source, Finding[] Findings);

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        Register(
            context,
            "HpcCG.ObjectiveAttribute",
            DeclarationReader.ReadObjective,
            CompileObjective,
            ObjectiveWriter.WriteRefused
        );
        Register(
            context,
            "HpcCG.FormulaAttribute",
            DeclarationReader.ReadFormula,
            CompileFormula,
            FormulaWriter.WriteRefused
        );
    }

    private static void Register(
        IncrementalGeneratorInitializationContext context,
        string attribute,
        Func<GeneratorAttributeSyntaxContext, CancellationToken, Declaration> read,
        Func<Declaration, Output> compile,
        Func<TypeShell, string> standIn
    )
    {
        IncrementalValuesProvider<Output> outputs = context
            .SyntaxProvider.ForAttributeWithMetadataName(
                attribute,
                static (node, _) =>
                    node is (TypeDeclarationSyntax and not InterfaceDeclarationSyntax) or MethodDeclarationSyntax,
                read
            )
            .Select((declaration, _) => Compile(declaration, compile, standIn))
            .WithTrackingName(CompileStep);

        // Apart, so that moving a declaration changes its diagnostics and leaves its source alone.
        context.RegisterSourceOutput(
            outputs
                .Where(static output => output.Source is not null)
                .Select(static (output, _) => (output.HintName, output.Source)),
            static (production, file) => production.AddSource(file.HintName, file.Source!)
        );
        context.RegisterSourceOutput(
            outputs.SelectMany(static (output, _) => output.Findings),
            static (production, finding) => production.ReportDiagnostic(finding.ToDiagnostic())
        );
    }

    private static Output Compile(
        Declaration declaration,
        Func<Declaration, Output> compile,
        Func<TypeShell, string> standIn
    )
    {
        Output Refuse(Finding[] findings) =>
            new(
                declaration.Shell?.HintName ?? "",
                declaration.Shell is null ? null : standIn(declaration.Shell),
                [
                    .. findings.Select(finding =>
                        finding with
                        {
                            Site = finding.Site ?? declaration.Site,
                            Advice = declaration.Shell?.Fallback ?? "",
                        }
                    ),
                ]
            );

        return declaration.Refusals.Length > 0
            ? Refuse(declaration.Refusals)
            : Isolation.Run(() => compile(declaration), Refuse);
    }

    private static Output CompileObjective(Declaration declaration)
    {
        var form = ClosedForm.Of(declaration.Graph, declaration.Procedure!);
        ObjectivePlan plan = new(declaration.Graph, form);
        (BatchPlan? batch, Finding[] whyNoBatch) = declaration.Shell!.WantsBatch
            ? BatchPlan.Of(declaration.Graph, form, declaration.Site)
            : (null, []);
        return new(
            declaration.Shell!.HintName,
            ObjectiveWriter.Write(declaration.Graph, declaration.Shell, plan, batch),
            [
                .. declaration.Procedure!.Warnings,
                .. whyNoBatch,
                .. form.Reasons,
                .. ScalarLoops.In(declaration.Graph, plan.Gradient),
            ]
        );
    }

    private static Output CompileFormula(Declaration declaration)
    {
        var plan = FormulaPlan.Of(declaration.Graph, declaration.Procedure!);
        return new(
            declaration.Shell!.HintName,
            FormulaWriter.Write(declaration.Graph, declaration.Shell, declaration.Name, plan),
            []
        );
    }
}
