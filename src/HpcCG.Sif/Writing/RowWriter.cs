using HpcCG.Sif.Decoding;
using HpcCG.Sif.Functions;
using HpcCG.Sif.Loops;

namespace HpcCG.Sif.Writing;

/// <summary>Writes the loops that compute rows.</summary>
/// <param name="tables">Takes the numbers that follow no pattern.</param>
/// <param name="nameOf">Names the method of a type.</param>
internal sealed class RowWriter(Tables tables, Func<FunctionType, string> nameOf)
{
    private const int WidestLine = 100;

    private int sums;

    public void WriteObjective(CodeText code, List<Row> rows) => Write(code, rows, (_, value) => [$"f += {value};"]);

    public void WriteConstraints(CodeText code, List<Row> rows) =>
        Write(
            code,
            rows,
            (nest, value) =>
                [
                    $"c[{tables.Integer(nest.Grid, [.. nest.Members.Select(m => m.Row.Position)], "position")}] = {value};",
                ]
        );

    /// <summary>Writes the calls that keep each row within its limits.</summary>
    public void WriteLimits(CodeText code, List<Row> rows, (double Lower, double Upper)[] limits) =>
        Write(
            code,
            rows,
            (nest, value) => Limit(nest.Grid, [.. nest.Members.Select(m => limits[m.Row.Position])], value)
        );

    private static int[] CountsOf(Nest nest, int run) => [.. nest.Members.Select(member => member.Runs[run].Length)];

    private static bool IsSingle(Nest nest, int run) => nest.Members.All(member => member.Runs[run].Length == 1);

    /// <summary>Sparse rows need a single counter, to find where each begins.</summary>
    private static Nest NestOf(Family family)
    {
        var nest = Nest.Of(family);
        bool isSparse =
            nest.Trips.Length > 1
            && Enumerable
                .Range(0, family.RunTypes.Length)
                .Any(run => !IsSingle(nest, run) && InnerSum.Of(nest, CountsOf(nest, run)).Trips is null);
        return isSparse ? Nest.Flat(nest.Members) : nest;
    }

    private static string Times(string factor, string value) =>
        factor switch
        {
            "1.0" => value,
            "-1.0" => "-" + value,
            _ => $"{factor} * {value}",
        };

    private static string Negated(string term) => term[0] == '-' ? term[1..] : "-" + term;

    private static string Sum(List<string> terms) =>
        terms is []
            ? "0.0"
            : terms[0] + string.Concat(terms.Skip(1).Select(term => term[0] == '-' ? $" - {term[1..]}" : $" + {term}"));

    /// <summary>Rows of one line mostly are of one kind. Where they are not, the data decide.</summary>
    private string[] Limit(Grid grid, (double Lower, double Upper)[] limits, string value)
    {
        string lower = tables.Real(grid, [.. limits.Select(limit => limit.Lower)], "least");
        string upper = tables.Real(grid, [.. limits.Select(limit => limit.Upper)], "most");
        (string Method, string Side, string Test, int Rows)[] kinds =
        [
            ("Equal", lower, $"{lower} == {upper}", limits.Count(l => l.Lower == l.Upper)),
            (
                "AtLeast",
                lower,
                $"{lower} < {upper} && double.IsFinite({lower})",
                limits.Count(l => l.Lower < l.Upper && double.IsFinite(l.Lower))
            ),
            (
                "AtMost",
                upper,
                $"{lower} < {upper} && double.IsFinite({upper})",
                limits.Count(l => l.Lower < l.Upper && double.IsFinite(l.Upper))
            ),
        ];
        kinds = [.. kinds.Where(kind => kind.Rows > 0)];
        string row = kinds.Length > 1 ? Invariant($"s{++sums}") : value;
        return
        [
            .. row == value ? [] : new[] { $"double {row} = {value};" },
            .. kinds.Select(kind =>
                $"{(kind.Rows == limits.Length ? "" : $"if ({kind.Test}) ")}c.{kind.Method}({row}, {kind.Side});"
            ),
        ];
    }

    /// <summary>Families with the same limits share their loops, as they mostly do in the file.</summary>
    private void Write(CodeText code, List<Row> rows, Func<Nest, string, string[]> use)
    {
        var nests = Family.Of(rows).Select(family => (family.RunTypes, Nest: NestOf(family)));
        foreach (var alike in nests.GroupBy(entry => string.Join(';', entry.Nest.Trips.AsEnumerable())))
        {
            Nest first = alike.First().Nest;
            foreach ((Axis axis, Affine trips) in first.Grid.Axes.Zip(first.Trips))
            {
                code.Open($"for (int {axis.Name} = 0; {axis.Name} < {trips}; {axis.Name}++)");
            }

            foreach ((FunctionType?[] runTypes, Nest nest) in alike)
            {
                string argument = WriteArgument(code, nest, runTypes.Length);
                Array.ForEach(use(nest, Apply(nest, argument)), code.Line);
            }

            Array.ForEach(first.Trips, _ => code.Close());
        }
    }

    private string Apply(Nest nest, string argument)
    {
        string Each(Func<Row, double> number, string role) =>
            tables.Real(nest.Grid, [.. nest.Members.Select(m => number(m.Row))], role);
        string factor = Each(row => row.Factor, "factor");
        if (nest.Members[0].Row.Type is not { } type)
        {
            return factor == "1.0" ? argument : Times(factor, $"({argument})");
        }

        IEnumerable<string> parameters = type.Parameters.Select((_, p) => Each(row => row.Parameters[p], "parameter"));
        return Times(factor, $"{nameOf(type)}({string.Join(", ", parameters.Prepend(argument))})");
    }

    /// <summary>The sum of a row's terms less its constant: an expression, or a variable if it takes statements.</summary>
    private string WriteArgument(CodeText code, Nest nest, int runs)
    {
        ILookup<bool, int> isSingle = Enumerable.Range(0, runs).ToLookup(run => IsSingle(nest, run));
        List<string> terms = [.. isSingle[true].Select(run => TermOf(nest.Grid, nest, run))];
        string constant = tables.Real(nest.Grid, [.. nest.Members.Select(member => member.Row.Constant)], "constant");
        terms.AddRange(constant is "0.0" or "-0.0" ? [] : [Negated(constant)]);
        if (!isSingle[false].Any() && (terms.Count == 1 || Sum(terms).Length <= WidestLine))
        {
            return Sum(terms);
        }

        string sum = Invariant($"s{++sums}");
        bool isShort = Sum(terms).Length <= WidestLine;
        code.Line($"double {sum} = {(isShort ? Sum(terms) : terms[0])};");
        terms.Skip(isShort ? terms.Count : 1).ToList().ForEach(term => code.Line($"{sum} += {term};"));
        foreach (int run in isSingle[false])
        {
            WriteInnerSum(code, sum, nest, run);
        }

        return sum;
    }

    private void WriteInnerSum(CodeText code, string sum, Nest nest, int run)
    {
        const string k = InnerSum.Counter;
        int[] counts = CountsOf(nest, run);
        var inner = InnerSum.Of(nest, counts);
        (string first, string end) = inner.Trips is { } trips ? ("0", trips.ToString()) : SparseLimits(nest, counts);
        code.Line($"for (int {k} = {first}; {k} < {end}; {k}++)");
        code.Line($"    {sum} += {TermOf(inner.Grid, nest, run)};");
    }

    private (string First, string End) SparseLimits(Nest nest, int[] counts)
    {
        int total = 0;
        string starts = tables.Add([0, .. counts.Select(count => total += count)], "rowStart");
        string row = nest.Grid.Axes[0].Name;
        return ($"{starts}[{row}]", $"{starts}[{row} + 1]");
    }

    private string TermOf(Grid grid, Nest nest, int run)
    {
        Term[] terms = [.. nest.Members.SelectMany(member => member.Runs[run])];
        string weight = tables.Real(grid, [.. terms.Select(term => term.Weight)], "weight");
        string[] variables =
        [
            .. Enumerable
                .Range(0, terms[0].VariableCount)
                .Select(v => $"x[{tables.Integer(grid, [.. terms.Select(term => term.VariableAt(v))], "index")}]"),
        ];
        if (terms[0].Type is not { } type)
        {
            return Times(weight, variables[0]);
        }

        IEnumerable<string> parameters = type.Parameters.Select(
            (_, p) => tables.Real(grid, [.. terms.Select(term => term.Element!.Parameters[p])], "parameter")
        );
        return Times(weight, $"{nameOf(type)}({string.Join(", ", variables.Concat(parameters))})");
    }
}
