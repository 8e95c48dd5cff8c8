namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>Writes calls that change a struct, through every way of reaching one: some reach a copy.</summary>
internal sealed class RandomStructs(int seed) : RandomText(seed)
{
    public string Write()
    {
        Line(
            "List<P> list = [new(x[0], x[1]), new(x[2], x[3])]; P[] array = [new(x[4], x[5]), new(x[1], x[2])]; double f = 0;"
        );
        Line(
            "Span<P> span = array; ReadOnlySpan<P> frozen = array; List<Holder> held = [new(list[0])]; Holder[] nested = [new(array[1])];"
        );
        Line("void Look(in P p) => f += p.Bump(1); void Change(ref P p) => p.Normalize();");
        Repeat(2, 5, () => Line(Statement()));
        Line(
            "return f + list[0].A * list[1].B + list[1].A + array[0].A * array[1].B + array[1].A + held[0].Inner.A + nested[0].Inner.A * nested[0].Frozen.A;"
        );
        return Text;
    }

    private string Index() => Pick("0", "1", "^1");

    private string Variable() => Pick($"array[{Index()}]", $"span[{Index()}]", "nested[0].Inner");

    private string Any() =>
        Pick(
            Variable(),
            $"list[{Index()}]",
            $"list[{Index()}]",
            $"frozen[{Index()}]",
            "held[0].Inner",
            "nested[0].Frozen"
        );

    private string Statement()
    {
        string name = Fresh("p");
        return Pick(
            () => $"{Any()}.Normalize();",
            () => $"f += {Any()}.Bump(x[3]);",
            () => $"var {name} = {Any()}; {name}.Normalize(); {Pick("list[1]", Variable())} = {name};",
            () => $"Look({Any()});",
            () => $"Change(ref {Variable()});",
            () => $"ref readonly P {name} = ref {Variable()}; f += {name}.Bump(2) * {name}.A;",
            () =>
                $"foreach ({Pick("var", "P")} {name} in {Pick("list", "array", "span")}) f += {name}.Bump(1) * {name}.A;",
            () => $"foreach ({Pick("ref", "ref readonly")} var {name} in span) {name}.Normalize();",
            () => $"for (int i = 0; i < 2; i++) {Pick("list", "array", "frozen")}[i].Normalize();",
            () => $"f += {Pick("list", "array")}.Sum(q => q.Bump(1));"
        );
    }
}
