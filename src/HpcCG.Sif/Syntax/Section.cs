namespace HpcCG.Sif.Syntax;

internal enum SectionKind
{
    Name,
    Variables,
    Groups,
    Constants,
    Ranges,
    Bounds,
    StartPoint,
    Quadratic,
    ElementType,
    ElementUses,
    GroupType,
    GroupUses,
    ObjectBound,
}

internal sealed record Section(SectionKind Kind, string Heading)
{
    public List<Statement> Body { get; } = [];
}
