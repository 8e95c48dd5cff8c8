using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Generators.Reading;

/// <summary>Turns a type or method that carries one of the attributes into a declaration without symbols.</summary>
internal sealed class DeclarationReader(
    GeneratorAttributeSyntaxContext context,
    bool isFormula,
    CancellationToken cancellation
)
{
    private readonly Site site = Site.Of(
        context.TargetSymbol.Locations.First(location =>
            location.SourceTree == context.TargetNode.SyntaxTree
            && context.TargetNode.Span.Contains(location.SourceSpan)
        )
    );

    private ISymbol Target => context.TargetSymbol;

    private INamedTypeSymbol Owner => Target as INamedTypeSymbol ?? Target.ContainingType;

    private Compilation Compilation => context.SemanticModel.Compilation;

    public static Declaration ReadObjective(GeneratorAttributeSyntaxContext context, CancellationToken cancellation) =>
        new DeclarationReader(context, isFormula: false, cancellation).Read();

    public static Declaration ReadFormula(GeneratorAttributeSyntaxContext context, CancellationToken cancellation) =>
        new DeclarationReader(context, isFormula: true, cancellation).Read();

    private Declaration Read()
    {
        if (ShellReader.FindClosedType(Owner, mayBeStatic: Target is IMethodSymbol) is { } closed)
        {
            return new Declaration(site, [new Finding(Descriptors.NotPartial, site, closed.Name)], shell: null);
        }

        return Clash() is { } clash
            ? new Declaration(site, [new Finding(Descriptors.Unsupported, site, clash)], shell: null)
            : Isolation.Run(isFormula ? ReadFormula : ReadAsNeeded, Refuse, cancellation);
    }

    /// <summary>A formula is compiled to arithmetic on dot products where it can be, and is otherwise traced as it runs.</summary>
    private Declaration ReadFormula()
    {
        TracedFormulaReader traced = new(Compilation, EntryPoint.OfFormula(Target), cancellation);
        return (traced.DeclaresMore ? null : TryReadArithmetic())
            ?? new Declaration(
                site,
                ShellReader.Read(Target, null, [], Compilation.Options),
                traced.Read(),
                FormulaName()
            );
    }

    private Declaration? TryReadArithmetic()
    {
        try
        {
            Declaration read = Read(new());
            return FormulaPlan.Suits(read.Graph, read.Procedure!) ? read : null;
        }
        catch (RefusalException)
        {
            return null;
        }
    }

    private Declaration ReadAsNeeded() =>
        TryRead(new()) ?? TryRead(new() { UsesModels = true }) ?? Read(new() { UsesModels = true, GoesFurther = true });

    /// <summary>Null if it is refused, and another reading might do better.</summary>
    private Declaration? TryRead(Assumptions assumptions)
    {
        try
        {
            return Read(assumptions);
        }
        catch (RefusalException refusal) when (refusal.Finding.Descriptor.Id is not ("HPCCG002" or "HPCCG007"))
        {
            return null;
        }
    }

    private Declaration Read(Assumptions assumptions)
    {
        IMethodSymbol method = isFormula ? EntryPoint.OfFormula(Target) : EntryPoint.OfObjective(Target);
        IMethodSymbol? constrain = isFormula ? null : EntryPoint.OfConstraints(Target);
        while (true)
        {
            Readers readers = new(Compilation, method.ContainingType, assumptions, cancellation);
            try
            {
                Procedure? constraints = constrain is null ? null : readers.Entry.ReadConstraints(constrain);
                Procedure procedure = isFormula
                    ? readers.Entry.ReadFormula(method)
                    : readers.Entry.ReadObjective(method);
                TypeShell shell = ShellReader.Read(
                    Target,
                    isFormula ? null : method,
                    readers.Members.AddedMembers.Values,
                    Compilation.Options
                ) with
                {
                    ConstrainCall = constrain is null ? null : ShellReader.CallOf(constrain),
                    Usings = readers.Quotations.Usings,
                    RoundsToSingle = readers.Context.HasWidenedSingles,
                    NeedsCheck = readers.Context.NeedsCheck || readers.Written.Memory is not null,
                    Written = readers.Written.Memory,
                    WantsBatch = context
                        .Attributes[0]
                        .NamedArguments.Any(argument => argument is { Key: "Batch", Value.Value: true }),
                };
                return new Declaration(
                    site,
                    shell,
                    procedure,
                    constraints,
                    readers.Context.Graph,
                    isFormula ? FormulaName() : ""
                );
            }
            catch (RereadException)
            {
                // Each attempt assumes more than the last, so they come to an end.
            }
        }
    }

    private string FormulaName() =>
        SymbolDisplay.FormatLiteral(
            context.Attributes[0].ConstructorArguments.FirstOrDefault().Value as string ?? Target.Name,
            quote: true
        );

    private Declaration Refuse(Finding[] findings)
    {
        if (findings[0].Descriptor.Id == Descriptors.MissingMethod.Id)
        {
            return new Declaration(site, findings, shell: null);
        }

        IMethodSymbol? method =
            Target as IMethodSymbol
            ?? Owner.GetMembers("Value").OfType<IMethodSymbol>().FirstOrDefault(m => m.Parameters.Length == 1);
        return new Declaration(
            site,
            findings,
            ShellReader.Read(Target, isFormula ? null : method, [], Compilation.Options)
        );
    }

    private string? Clash() =>
        Target
            .GetAttributes()
            .Count(a =>
                a.AttributeClass.Is("HpcCG.ObjectiveAttribute") || a.AttributeClass.Is("HpcCG.FormulaAttribute")
            ) > 1
            ? "a type that is declared more than once: give each objective and formula a type of its own"
        : ReservedName() is { } name ? $"a type that uses the name '{name}', which generated code needs: rename it"
        : Target is IMethodSymbol ? ClashOfMethod()
        : Owner.GetMembers("ValueAndGradient").Length > 0
            ? "a type that has its own 'ValueAndGradient': remove that, or drop the attribute and implement IObjective"
        : null;

    private string? ClashOfMethod() =>
        Owner.GetMembers(Target.Name + "Objective").Length > 0
        || Owner.Name == Target.Name + "Objective"
        || Owner
            .GetMembers(Target.Name)
            .Count(overload => overload.GetAttributes().Any(a => a.AttributeClass.Is("HpcCG.ObjectiveAttribute"))) > 1
            ? $"a method whose type '{Target.Name}Objective' would have a name that is taken: rename the method"
            : null;

    private string? ReservedName()
    {
        IEnumerable<string> typeParameters = ShellReader
            .Nesting(Owner)
            .SelectMany(outer => outer.TypeParameters)
            .Select(parameter => parameter.Name);
        IEnumerable<string> members = Owner
            .GetMembers()
            .Select(member => member.Name)
            .Concat(Types.PrimaryConstructor(Owner)?.Parameters.Select(p => p.Name) ?? []);
        return typeParameters.FirstOrDefault(name => name is "TMode" or "var" or "nint")
            ?? members.FirstOrDefault(name =>
                name == "HpcCGKernels" || name.StartsWith("HpcCG_", StringComparison.Ordinal)
            );
    }
}
