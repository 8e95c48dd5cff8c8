using HpcCG.Sif.Decoding;
using HpcCG.Sif.Functions;

namespace HpcCG.Sif.Loops;

/// <summary>A row with its terms cut into runs. A run has one type, and becomes one term of the code or one inner loop.</summary>
internal sealed record Member(Row Row, Term[][] Runs);

/// <summary>Rows that one piece of code computes: they have the same function, and runs of the same types.</summary>
internal sealed record Family(List<Member> Members, FunctionType?[] RunTypes)
{
    /// <summary>Fewer like rows than this are as quick written out as in a loop over tables.</summary>
    private const int FewestRowsToTabulate = 12;

    private const int MostTermsToTabulate = 32;

    /// <summary>The most runs to write out. The time to compile grows faster than their number.</summary>
    private const int MostRuns = 100;

    /// <summary>Whether its rows come from one line of the file, so that their counters are of the same loops.</summary>
    public bool HasOneOrigin { get; private init; }

    private int Size => Math.Max(1, RunTypes.Length);

    private double Reuse => Members.Sum(member => Math.Max(1.0, member.Row.Terms.Count)) / Size;

    /// <summary>Follows the file's own loops, and makes loops over tables of what the file lists at length.</summary>
    public static List<Family> Of(List<Row> rows)
    {
        List<Family> families = [.. ByOrigin(rows)];
        List<Family> tabulated = [.. ByShape(families.Where(family => family.Members.Count == 1))];
        HashSet<Row> taken = new(
            tabulated.SelectMany(family => family.Members).Select(member => member.Row),
            ReferenceEqualityComparer.Instance
        );
        families.RemoveAll(family => taken.Contains(family.Members[0].Row));
        return WithinBudget([.. families, .. tabulated]);
    }

    private static IEnumerable<Family> ByOrigin(List<Row> rows)
    {
        static (int, int, FunctionType?) SourceOf(Term term) => (term.Origin.Site, term.Element?.Site ?? 0, term.Type);

        // The order of a sum is free, and this one may step evenly through x.
        static Term[] Ordered(IEnumerable<Term> run) =>
            run.First().VariableCount == 1 ? [.. run.OrderBy(term => term.VariableAt(0))] : [.. run];
        SequenceNumbers<(int, int, FunctionType?)> numbers = new();
        return rows.Select(row => new Member(
                row,
                row.Terms is [var only]
                    ?
                    [
                        [only],
                    ]
                    : [.. row.Terms.GroupBy(SourceOf).Select(Ordered)]
            ))
            .GroupBy(m => (m.Row.Origin.Site, m.Row.Type, numbers.Of(m.Runs.Select(run => SourceOf(run[0])))))
            .Select(members => Create(members) with { HasOneOrigin = true });
    }

    private static IEnumerable<Family> ByShape(IEnumerable<Family> loners)
    {
        SequenceNumbers<FunctionType?> numbers = new();
        return loners
            .Select(family => family.Members[0].Row)
            .Where(row => row.Terms.Count <= MostTermsToTabulate)
            .Select(row => new Member(row, [.. row.Terms.Select(term => new[] { term })]))
            .GroupBy(member => (member.Row.Type, numbers.Of(member.Row.Terms.Select(term => term.Type))))
            .Where(members => members.Count() >= FewestRowsToTabulate)
            .Select(Create);
    }

    /// <summary>The families whose code does least become sparse rows, with one run for each type.</summary>
    private static List<Family> WithinBudget(List<Family> families)
    {
        int size = 0;
        double leastKept = double.PositiveInfinity;
        foreach (IGrouping<double, Family> alike in families.GroupBy(f => f.Reuse).OrderByDescending(g => g.Key))
        {
            size += alike.Sum(family => family.Size);
            leastKept = size <= MostRuns ? alike.Key : leastKept;
        }

        ILookup<bool, Family> isKept = families.ToLookup(family => family.Reuse >= leastKept);
        IEnumerable<Row> rest = isKept[false].SelectMany(family => family.Members).Select(member => member.Row);
        return [.. isKept[true], .. rest.GroupBy(row => (row.Type, Only: OnlyTypeOf(row))).Select(AsSparseRows)];
    }

    private static (bool, FunctionType?) OnlyTypeOf(Row row) => row.Terms is [var only] ? (true, only.Type) : default;

    private static Family AsSparseRows(IEnumerable<Row> rows)
    {
        FunctionType?[] types = [.. rows.SelectMany(row => row.Terms).Select(term => term.Type).Distinct()];
        Member Cut(Row row) =>
            new(row, [.. types.Select(type => row.Terms.Where(term => term.Type == type).ToArray())]);
        return new Family([.. rows.Select(Cut)], types);
    }

    private static Family Create(IEnumerable<Member> members) =>
        new([.. members], [.. members.First().Runs.Select(run => run[0].Type)]);

    /// <summary>Gives equal sequences equal numbers.</summary>
    private sealed class SequenceNumbers<T>
    {
        private readonly Dictionary<(int Before, T Item), int> numbers = [];

        public int Of(IEnumerable<T> sequence)
        {
            int number = 0;
            foreach (T item in sequence)
            {
                numbers.TryAdd((number, item), numbers.Count + 1);
                number = numbers[(number, item)];
            }

            return number;
        }
    }
}
