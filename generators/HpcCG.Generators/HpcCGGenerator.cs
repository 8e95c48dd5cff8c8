using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Emission;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Reading;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Generators;

/// <summary>Compiles each <c>[Objective]</c> and <c>[Formula]</c>: read, analyse, differentiate, plan, emit.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class HpcCGGenerator : IIncrementalGenerator
{
    /// <summary>The tracked step that does everything after reading.</summary>
    public const string CompileStep = "Compile";

    internal sealed record Output(string HintName, string? Source, Finding[] Findings)
    {
        /// <summary>What to generate if the source is refused, so that the user's own code still compiles.</summary>
        public string? StandIn { get; init; }

        /// <summary>The version of C# that the source needs, if the project's is older.</summary>
        public LanguageVersion? Need { get; init; }
    }

    private static readonly Compilations<Output> Shared = NewCompilations();

    /// <summary>What earlier runs have compiled. A generator with other settings needs its own.</summary>
    internal Compilations<Output> Compilations { get; init; } = Shared;

    /// <summary>Tests turn this off, to send every objective through the loop form.</summary>
    internal bool UsesClosedForms { get; init; } = true;

    /// <summary>Tests set this, to get a Jacobian for an objective that has no residuals.</summary>
    internal Func<Graph, Block, IOutputs?>? OtherOutputs { get; init; }

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<Output> objectives = Register(
            context,
            "HpcCG.ObjectiveAttribute",
            DeclarationReader.ReadObjective,
            CompileObjective,
            ObjectiveWriter.WriteRefused
        );
        IncrementalValuesProvider<Output> formulas = Register(
            context,
            "HpcCG.FormulaAttribute",
            DeclarationReader.ReadFormula,
            CompileFormula,
            FormulaWriter.WriteRefused
        );
        context.RegisterSourceOutput(
            objectives.Collect().Combine(formulas.Collect()),
            static (production, all) => ReportOldLanguage(production, all.Left.Concat(all.Right))
        );
    }

    internal static Compilations<Output> NewCompilations() => new(output => output.Source?.Length ?? 0);

    private IncrementalValuesProvider<Output> Register(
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
            .Select(
                (declaration, cancellation) =>
                    Compilations.Begin(
                        declaration,
                        () => Compile(declaration, compile, standIn, cancellation),
                        cancellation
                    )
            )
            .WithTrackingName(CompileStep)
            .Select(static (compilation, _) => compilation.GetAwaiter().GetResult())
            .Combine(context.CompilationProvider.Select(static (compilation, _) => LanguageCheck.IfOld(compilation)))
            .Select(static (pair, cancellation) => CheckLanguage(pair.Left, pair.Right, cancellation));

        // Apart, so that moving a declaration changes its diagnostics and leaves its source alone.
        context.RegisterSourceOutput(
            outputs
                .Where(static output => output.Source is not null)
                .Select(static (output, _) => (output.HintName, output.Source)),
            static (production, file) => production.AddSource(file.HintName, file.Source!)
        );
        context.RegisterSourceOutput(
            outputs.SelectMany(static (output, _) => output.Findings).Combine(context.CompilationProvider),
            static (production, pair) => production.ReportDiagnostic(pair.Left.ToDiagnostic(pair.Right))
        );
        return outputs;
    }

    private static Output CheckLanguage(Output output, Compilation? old, CancellationToken cancellation) =>
        old is not null
        && output.Source is not null
        && LanguageCheck.FindNeed(old, output.Source, cancellation) is { } need
            ? output with
            {
                Source = output.StandIn,
                Need = need,
            }
            : output;

    /// <summary>One setting mends them all, so it is said once.</summary>
    private static void ReportOldLanguage(SourceProductionContext production, IEnumerable<Output> outputs)
    {
        if (outputs.Max(output => output.Need) is { } need)
        {
            production.ReportDiagnostic(
                Diagnostic.Create(Descriptors.OldLanguage, Location.None, need.ToDisplayString())
            );
        }
    }

    private static Output Compile(
        Declaration declaration,
        Func<Declaration, Output> compile,
        Func<TypeShell, string> standIn,
        CancellationToken cancellation
    )
    {
        string? substitute = declaration.Shell is null ? null : standIn(declaration.Shell);

        Output Refuse(Finding[] findings) =>
            new(
                declaration.Shell?.HintName ?? "",
                substitute,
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

        declaration.Graph.Cancellation = cancellation;
        Output output =
            declaration.Refusals.Length > 0
                ? Refuse(declaration.Refusals)
                : Isolation.Run(() => compile(declaration), Refuse, cancellation);
        return output with { StandIn = substitute };
    }

    private Output CompileObjective(Declaration declaration)
    {
        Graph graph = declaration.Graph;
        Procedure procedure = SignedZeros.Keep(graph, SpecialCases.Mark(graph, declaration.Procedure!));
        ClosedForm form = UsesClosedForms ? ClosedForm.Of(graph, procedure) : ClosedForm.None(graph);

        bool isPoor =
            RepeatedWork.IsIn(graph, form, procedure)
            || RepeatedWork.HasDearRecurrence(graph, form.Value)
            || SecondOrderPlan.IsTooLong(form.Value);
        ObjectivePlan plan = new(graph, isPoor ? form.Decline(graph) : form);
        LoopPrograms loops = new(graph, procedure, plan, OtherOutputs);
        (Action<CodeWriter>? batch, Finding[] whyNoBatch) = declaration.Shell!.WantsBatch
            ? CompileBatch(declaration, procedure, plan.Form)
            : (null, []);
        ObjectivePrograms programs = new(graph, plan, loops, isOptimised: !declaration.Shell.IsUnoptimised);
        var lagrangian = LagrangianPrograms.Of(
            graph,
            declaration.Procedure!,
            declaration.Constraints,
            declaration.Site
        );
        IEnumerable<Finding> warnings = declaration.Procedure!.Warnings.Union(declaration.Constraints?.Warnings ?? []);
        return new(
            declaration.Shell!.HintName,
            ObjectiveWriter.Write(graph, declaration.Shell, plan, programs, lagrangian, batch),
            [.. warnings, .. whyNoBatch, .. programs.ScalarLoops]
        );
    }

    /// <summary>What writes the kernels of a batch, or else why there are none.</summary>
    private static (Action<CodeWriter>?, Finding[]) CompileBatch(
        Declaration declaration,
        Procedure procedure,
        ClosedForm form
    )
    {
        (Graph graph, TypeShell shell) = (declaration.Graph, declaration.Shell!);
        if (declaration.Constraints is not null)
        {
            return (null, [new(Descriptors.BatchRunsSingly, declaration.Site, "it has constraints")]);
        }

        if (BatchPlan.Suits(form))
        {
            (BatchPlan? plan, Finding[] reasons) = BatchPlan.Of(graph, form, declaration.Site);
            return (plan is null ? null : code => BatchWriter.Write(graph, code, shell, plan), reasons);
        }

        (BatchPrograms? programs, Finding[] obstacles) = BatchPrograms.Of(graph, procedure, declaration.Site);
        return (programs is null ? null : code => BatchProgramWriter.Write(graph, code, shell, programs), obstacles);
    }

    private static Output CompileFormula(Declaration declaration)
    {
        (Graph graph, TypeShell shell) = (declaration.Graph, declaration.Shell!);
        string source = declaration.Traced is { } traced
            ? TracedFormulaWriter.Write(shell, declaration.Name, traced)
            : FormulaWriter.Write(graph, shell, declaration.Name, FormulaPlan.Of(graph, declaration.Procedure!));
        return new(shell.HintName, source, []);
    }
}
