using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace HpcCG.Generators.Diagnostics;

/// <summary>A place in the user's source. Unlike a location, it keeps no syntax tree alive.</summary>
internal sealed record Site(string Path, TextSpan Span, LinePositionSpan Lines)
{
    public static Site Of(SyntaxNode syntax) => Of(syntax.GetLocation());

    public static Site Of(Location location)
    {
        FileLinePositionSpan mapped = location.GetMappedLineSpan();
        return new(mapped.Path, location.SourceSpan, mapped.Span);
    }
}

/// <summary>A diagnostic as plain data.</summary>
internal sealed record Finding(DiagnosticDescriptor Descriptor, Site? Site, string Detail)
{
    /// <summary>What to do instead, as a further sentence.</summary>
    public string Advice { get; init; } = "";

    public Diagnostic ToDiagnostic() =>
        Diagnostic.Create(
            Descriptor,
            Site is null ? Location.None : Location.Create(Site.Path, Site.Span, Site.Lines),
            Detail,
            Advice
        );

    public override string ToString() => $"{Descriptor.Id} {Site} {Detail}";
}

/// <summary>Abandons a declaration that cannot be compiled.</summary>
internal sealed class RefusalException(params Finding[] findings) : Exception(findings[0].Detail)
{
    public Finding Finding => findings[0];

    public Finding[] Findings => findings;
}
