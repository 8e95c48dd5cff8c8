using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace HpcCG.Generators.Diagnostics;

/// <summary>A place in the user's source. Unlike a location, it keeps no syntax tree alive.</summary>
/// <param name="Path">The file, as any <c>#line</c> directive names it.</param>
/// <param name="Span">The characters.</param>
/// <param name="Lines">The lines, likewise.</param>
/// <param name="TreePath">The file that was parsed.</param>
internal sealed record Site(string Path, TextSpan Span, LinePositionSpan Lines, string? TreePath)
{
    public static Site Of(SyntaxNode syntax) => Of(syntax.GetLocation());

    public static Site Of(Location location)
    {
        FileLinePositionSpan mapped = location.GetMappedLineSpan();
        return new(mapped.Path, location.SourceSpan, mapped.Span, location.SourceTree?.FilePath);
    }

    /// <summary>Only a location in a tree obeys <c>#pragma warning</c> and <c>.editorconfig</c>.</summary>
    public Location In(Compilation compilation) =>
        compilation
            .SyntaxTrees.Where(tree => tree.FilePath == TreePath && Span.End <= tree.Length)
            .Select(tree => Location.Create(tree, Span))
            .FirstOrDefault(location => Of(location) == this)
        ?? Location.Create(Path, Span, Lines);
}

/// <summary>A diagnostic as plain data.</summary>
internal sealed record Finding(DiagnosticDescriptor Descriptor, Site? Site, string Detail)
{
    /// <summary>What to do instead, as a further sentence.</summary>
    public string Advice { get; init; } = "";

    public Diagnostic ToDiagnostic(Compilation compilation) =>
        Diagnostic.Create(Descriptor, Site?.In(compilation) ?? Location.None, Detail, Advice);

    public override string ToString() => $"{Descriptor.Id} {Site} {Detail}";
}

/// <summary>Abandons a declaration that cannot be compiled.</summary>
internal sealed class RefusalException(params Finding[] findings) : Exception(findings[0].Detail)
{
    public Finding Finding => findings[0];

    public Finding[] Findings => findings;
}
