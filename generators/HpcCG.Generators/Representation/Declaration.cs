using HpcCG.Generators.Diagnostics;

namespace HpcCG.Generators.Representation;

/// <summary>What generated code needs to know of the user's type in order to add to it.</summary>
/// <param name="Namespace">Empty for the global namespace.</param>
/// <param name="Headers">The partial declarations of the type and those around it, the outermost first.</param>
/// <param name="FullName">The type as generated code names it.</param>
/// <param name="HintName">The name of the generated file.</param>
/// <param name="Members">Members that the generated part must add: constructors and accessors.</param>
/// <param name="HasStaticValue">Whether an objective's Value is static.</param>
internal sealed record TypeShell(
    string Namespace,
    string[] Headers,
    string FullName,
    string HintName,
    string[] Members,
    bool HasStaticValue
)
{
    /// <summary>The call of the user's method on a span x. The braces stand for the objective, or for its type.</summary>
    public string ValueCall { get; init; } = "{0}.Value(x)";

    /// <summary>The like for <c>Constrain</c>, whose second argument is c. Null if there are no constraints.</summary>
    public string? ConstrainCall { get; init; }

    /// <summary>Where the variables are a record: its type, and its names as a list of C# literals.</summary>
    public (string Type, string Names)? Parameters { get; init; }

    /// <summary>The user's directives, for members that quote their code: those outside the namespace, and those inside.</summary>
    public (string Outer, string Inner) Usings { get; init; } = ("", "");

    public bool RoundsToSingle { get; init; }

    /// <summary>Whether the kernels rest on a library's model, on written data, or on a call that was not read.</summary>
    public bool NeedsCheck { get; init; }

    /// <summary>What the method writes that outlives it, if anything.</summary>
    public WrittenMemory? Written { get; init; }

    /// <summary>Whether the attribute asks for kernels with a problem in each lane.</summary>
    public bool WantsBatch { get; init; }

    /// <summary>For an objective, the sentence that says how to minimise it without the generator.</summary>
    public string Fallback { get; init; } = "";

    /// <summary>Whether this is a Debug build.</summary>
    public bool IsUnoptimised { get; init; }

    /// <summary>Whether the project checks integer arithmetic by default.</summary>
    public bool ChecksOverflow { get; init; }
}

/// <summary>The fields and arrays that a method writes.</summary>
/// <param name="Names">Their names, as a C# literal.</param>
/// <param name="Identity">C# for an object that tells one objective of the type from another.</param>
/// <param name="MayBeReadUnseen">Whether the method may also read them in a way that was not followed.</param>
internal sealed record WrittenMemory(string Names, string Identity, bool MayBeReadUnseen);

/// <summary>
/// An objective or formula that has been read. It holds no symbols, and equals another with the same content,
/// so an edit that leaves it alone skips every later stage.
/// </summary>
internal sealed class Declaration : IEquatable<Declaration>
{
    public Declaration(Site site, Finding[] refusals, TypeShell? shell)
    {
        Site = site;
        Refusals = refusals;
        Shell = shell;
        Fingerprint = $"{site} {string.Join<Finding>("\n", refusals)} {Describe(shell)}";
    }

    /// <summary>A formula whose own methods a solve runs.</summary>
    public Declaration(Site site, TypeShell shell, TracedFormula traced, string name)
    {
        Site = site;
        Shell = shell;
        Traced = traced;
        Name = name;
        Fingerprint = $"{site} {name} {traced} {Describe(shell)}";
    }

    public Declaration(
        Site site,
        TypeShell shell,
        Procedure procedure,
        Procedure? constraints,
        Graph graph,
        string name
    )
    {
        Site = site;
        Shell = shell;
        Procedure = procedure;
        Constraints = constraints;
        Graph = graph;
        Name = name;
        IEnumerable<string> nodes = graph.Nodes.Select(node =>
            $"{node} {graph.NameOf(node)} {graph.SiteOf(node)} {node.Variable}"
        );
        Fingerprint = string.Join(
            "\n",
            [$"{site} {name} {Describe(shell)}", .. nodes, .. Describe(procedure), .. Describe(constraints)]
        );
    }

    /// <summary>All of its content, as text.</summary>
    public string Fingerprint { get; }

    public Site Site { get; }

    public TypeShell? Shell { get; }

    public Finding[] Refusals { get; } = [];

    public Procedure? Procedure { get; }

    /// <summary>An objective's <c>Constrain</c>, as <see cref="Lagrangian.Of"/> takes it.</summary>
    public Procedure? Constraints { get; }

    public TracedFormula? Traced { get; }

    public Graph Graph { get; } = new();

    /// <summary>A formula's name, as a C# literal.</summary>
    public string Name { get; } = "";

    public bool Equals(Declaration? other) => other?.Fingerprint == Fingerprint;

    public override bool Equals(object? obj) => Equals(obj as Declaration);

    public override int GetHashCode() => Fingerprint.GetHashCode();

    private static string Describe(TypeShell? shell) =>
        shell is null
            ? ""
            : string.Join(
                "\n",
                [
                    shell.Namespace,
                    shell.FullName,
                    shell.HintName,
                    $"{shell.HasStaticValue} {shell.IsUnoptimised} {shell.ChecksOverflow} {shell.ValueCall} {shell.Usings} {shell.RoundsToSingle} {shell.WantsBatch}",
                    $"{shell.NeedsCheck} {shell.Written} {shell.Fallback} {shell.ConstrainCall} {shell.Parameters}",
                    .. shell.Headers,
                    .. shell.Members,
                ]
            );

    private static IEnumerable<string> Describe(Procedure? procedure) =>
        procedure is null
            ? []
            :
            [
                $"{procedure.Mutation} {procedure.CatchesExceptions}",
                .. procedure.Warnings.Select(warning => warning.ToString()),
                .. Statement.Flatten(procedure.Body).Select(Describe),
                .. procedure.Results.Select(r => $"{r.Id}"),
            ];

    private static string Describe(Statement statement)
    {
        object? detail = statement switch
        {
            Allocate s => (s.Target, s.Site),
            Assign s => s.Target,
            If s => (s.Then.Count, s.Otherwise.Count),
            While s => (s.Header.Count, s.Body.Count, s.Site, s.ReturnFlag, s.BreakFlag),
            Store s => s.Site,
            Perform s => s.Site,
            _ => null,
        };
        return $"{statement.GetType().Name} {detail} {string.Join(",", statement.Expressions.Select(e => e.Id))}";
    }
}
