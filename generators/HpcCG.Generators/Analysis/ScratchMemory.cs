using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>A read or a write of a scratch array.</summary>
internal sealed record Access(Variable Array, Node Index, bool IsWrite);

/// <summary>
/// The arrays that a method makes. Each is one variable, whose value is an expression for the element at any position.
/// So a read is the expression that was written, and an array that is filled and then summed is never stored.
/// </summary>
internal sealed class ScratchMemory(Graph graph, Bindings values, OpenLoops loops, Records records)
{
    public const string Reason = "it keeps values in an array made inside the method";

    /// <summary>Reads copy expressions, and arrays that feed each other could do so without end.</summary>
    private const int MostCopiedNodes = 3000;

    private readonly List<Variable> arrays = [];
    private Site? site;
    private bool isLost;

    /// <summary>Every access so far, from which a loop learns how it uses each array.</summary>
    public List<Access> Accesses { get; } = [];

    public IEnumerable<Variable> Live => arrays.Where(array => values[array] is not null);

    public bool Holds(Variable variable) => arrays.Contains(variable);

    public Node Allocate(Site at)
    {
        site ??= at;
        arrays.Add(graph.NewVariable("", Kind.Real));
        values[arrays[arrays.Count - 1]] = graph.Zero;
        return graph.Origin(arrays.Count - 1);
    }

    public Node Read(Node address, Node isInside)
    {
        if (Locate(address) is not var (array, index))
        {
            return Unknown();
        }

        Accesses.Add(new Access(array, index, IsWrite: false));
        Node contents = values[array]!;
        bool isLookup = IsLookupInRow(contents, index, isInside);
        bool repeatsSums = !isLookup && Walk.IsReadFromData(index) && HasSumForEachElement(contents);
        if (repeatsSums || (!index.HasOpaque && !IsRegular(index) && ReadsHistoryByPosition(contents)))
        {
            return Unknown();
        }

        Node element = isLookup ? Pick(contents, index, isInside[1]) : At(contents, index, isInside);
        return Walk.Reachable([element]).Count > MostCopiedNodes && contents.HasPosition && !index.IsConstant
            ? Unknown()
            : element;
    }

    public void Write(Node address, Node value, Site at)
    {
        if (Locate(address) is var (array, index))
        {
            Accesses.Add(new Access(array, index, IsWrite: true));
            values[array] = With(values[array]!, index, value);
        }
        else if (!isLost)
        {
            site = at;
            isLost = true;
        }
    }

    /// <summary>The contents with one element replaced.</summary>
    public Node With(Node contents, Node index, Node value) =>
        graph.Select(graph.Compare(Op.Equal, graph.Position, index), value, contents);

    public Node At(Node contents, Node index, Node? isInside = null) =>
        Substitution.Apply(
            graph,
            contents,
            graph.Position,
            index,
            node => node == isInside ? graph.True : records.Decide(node)
        );

    private static bool HasSumForEachElement(Node contents) =>
        Walk.Reachable([contents], node => node.HasPosition).Any(node => node is { Op: Op.Sum, HasPosition: true });

    private static bool ReadsHistoryByPosition(Node contents) =>
        Walk.Reachable([contents], node => node.HasPosition)
            .Any(node => node is { IsLoadOfHistory: true, HasPosition: true, IsActive: true });

    /// <summary>Whether at most one iteration of the innermost loop meets each element.</summary>
    private bool IsRegular(Node index) => index.Loops == 0 || graph.AsAffine(index, index.Depth - 1) is (1 or -1, _);

    private bool IsLookupInRow(Node contents, Node index, Node isInside) =>
        contents is { HasSum: true, Loops: not 0 }
        && index is { HasOpaque: false, Loops: not 0 }
        && index.Depth <= contents.Depth
        && !IsRegular(index)
        && isInside.Op == Op.InRange
        && isInside[0] == index;

    /// <summary>A row's element for its label, as a sum over all its elements, which every lane can take in step.</summary>
    private Node Pick(Node contents, Node index, Node length)
    {
        int level = loops.Depth;
        Node counter = graph.Index(level);
        loops.Enter(graph.Int(0), length);
        Node term = graph.Select(graph.Compare(Op.Equal, counter, index), At(contents, counter), graph.Zero);
        loops.Leave();
        return graph.Sum(level, graph.Int(0), length, term);
    }

    private (Variable Array, Node Index)? Locate(Node address)
    {
        Node? origin = address.Op == Op.Linear ? address.Args.FirstOrDefault(atom => atom.Op == Op.Origin) : address;
        return !isLost && origin is { Op: Op.Origin } && values[arrays[origin.Integer]] is not null
            ? (arrays[origin.Integer], graph.Subtract(address, origin))
            : null;
    }

    private Node Unknown() => graph.Opaque(Kind.Real, "", Reason, site!);
}
