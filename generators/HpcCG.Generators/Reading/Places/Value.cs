using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>What a C# expression evaluates to while a method is read.</summary>
internal abstract record Value
{
    /// <summary>The nodes that a variable must hold in order to hold this.</summary>
    public virtual IEnumerable<Node> Parts => [];

    public virtual Value Map(Graph graph, Func<Node, Node> part) => this;

    /// <summary>Whether one variable can hold both.</summary>
    public virtual bool HasShapeOf(Value other) => this == other;
}

/// <summary>A number, a condition, or an object that holds no variables.</summary>
internal sealed record Scalar(Node Node) : Value
{
    public override IEnumerable<Node> Parts => [Node];

    public override Value Map(Graph graph, Func<Node, Node> part) => new Scalar(part(Node));

    public override bool HasShapeOf(Value other) => other is Scalar scalar && scalar.Node.Kind == Node.Kind;
}

/// <summary>A run of elements of x, of the scratch array or of the user's data. A rectangular array has rows and columns.</summary>
internal sealed record View(
    Node Array,
    Node Offset,
    Node Length,
    ITypeSymbol Element,
    Node? Columns = null,
    Node? Rows = null
) : Value
{
    public bool IsData => Array.Op == Op.Span;

    /// <summary>Whether it is a rectangular array of the user's, whose indices need not start at zero.</summary>
    public bool IsRectangularData => IsData && Array[0].TypeName.EndsWith(",]", StringComparison.Ordinal);

    /// <summary>The lengths of the dimensions before the rows, where there are more than two.</summary>
    public Node[] Layers { get; init; } = [];

    /// <summary>The length of each dimension.</summary>
    public Node[] Extents => Columns is null ? [Length] : [.. Layers, Rows!, Columns];

    /// <summary>The same elements, in dimensions of these lengths.</summary>
    public View Shaped(Node[] extents, Node? isByColumns) =>
        extents is [.., var rows, var columns]
            ? this with
            {
                Layers = [.. extents.Take(extents.Length - 2)],
                Rows = rows,
                Columns = columns,
                IsByColumns = isByColumns,
            }
            : this;

    /// <summary>Whether a matrix lies column by column. It is null throughout a method in which none does.</summary>
    public Node? IsByColumns { get; init; }

    public override IEnumerable<Node> Parts =>
        new[] { IsData ? Array[0] : null, Offset, Length, Columns, Rows, IsByColumns }.OfType<Node>().Concat(Layers);

    public override Value Map(Graph graph, Func<Node, Node> part) =>
        new View(
            IsData ? graph.Span(part(Array[0]), Array.TypeName) : Array,
            part(Offset),
            part(Length),
            Element,
            Columns is null ? null : part(Columns),
            Rows is null ? null : part(Rows)
        )
        {
            IsByColumns = IsByColumns is null ? null : part(IsByColumns),
            Layers = [.. Layers.Select(part)],
        };

    public override bool HasShapeOf(Value other) =>
        other is View view
        && (IsData ? view.IsData && view.Array[0].TypeName == Array[0].TypeName : view.Array == Array);
}

/// <summary>A tuple or struct, field by field. A formula's vector is its coefficients on G, PreviousG, D and Y.</summary>
internal sealed record Aggregate(Value[] Fields) : Value
{
    /// <summary>The class of an object that never changes, and so can be copied as a struct is.</summary>
    public ITypeSymbol? Class { get; init; }
    public override IEnumerable<Node> Parts => Fields.SelectMany(f => f.Parts);

    public override Value Map(Graph graph, Func<Node, Node> part) =>
        this with
        {
            Fields = [.. Fields.Select(f => f.Map(graph, part))],
        };
}

/// <summary>An object made inside the method. Every reference to it shares its fields.</summary>
internal sealed record Instance(Slot Self) : Value;

/// <summary>An array of structs or objects made inside the method, as one scratch array for each number in an element.</summary>
internal sealed record RecordArray(Value Columns, Node Length, ITypeSymbol Element) : Value
{
    public override IEnumerable<Node> Parts => Columns.Parts.Append(Length);

    public override Value Map(Graph graph, Func<Node, Node> part) =>
        new RecordArray(Columns.Map(graph, part), part(Length), Element);

    public override bool HasShapeOf(Value other) => other is RecordArray;
}

/// <summary>A list made inside the method.</summary>
internal sealed record ScratchList(Value Items, Variable Count, int Number, ITypeSymbol Element) : Value;

/// <summary>A delegate whose target is known, so that calling it can be inlined.</summary>
internal sealed record Closure(IMethodSymbol Method, IOperation? Body, Place? Receiver) : Value
{
    /// <summary>The variables that a lambda can see, which may outlive the helper that made it.</summary>
    public KeyValuePair<ISymbol, Place>[] Captured { get; init; } = [];
}

/// <summary>The result of a call that returns nothing, or of a throw.</summary>
internal sealed record Nothing : Value;

/// <summary>Something that can be read, and perhaps assigned.</summary>
internal abstract class Place;

/// <summary>A local or parameter. It takes its shape from the first value stored in it.</summary>
internal sealed class Slot(string name, ITypeSymbol type, List<Statement> declarations) : Place
{
    public string Name => name;

    public ITypeSymbol Type => type;

    /// <summary>Statements at the point of declaration, so that no value seems to survive from an earlier iteration.</summary>
    public List<Statement> Declarations => declarations;

    public bool IsField { get; init; }

    /// <summary>Where it stands for a member of the data that the method writes: the first use of that.</summary>
    public IOperation? WrittenData { get; init; }

    public Value? Contents { get; set; }

    public Slot[]? Fields { get; set; }
}

internal sealed class Element(View view, Node index, Node isInside) : Place
{
    public View View => view;

    public Node Index => index;

    public Node IsInside => isInside;
}

/// <summary>A value that the method may read and not write.</summary>
internal sealed class Fixed(Value value) : Place
{
    public Value Value => value;

    /// <summary>Assumes what would let it be written, and tells whether that is news.</summary>
    public Func<bool>? Unfix { get; init; }
}

/// <summary>An element of a <see cref="RecordArray"/>, with a place for each field. A row of a jagged array has its lengths and offsets.</summary>
internal sealed class RecordElement(Place[] fields, ITypeSymbol type) : Place
{
    public Place[] Fields => fields;

    public ITypeSymbol Type => type;
}
