using HpcCG.Harness;
using HpcCG.Harness.Sif;
using HpcCG.Problems;
using HpcCG.Sif;
using static HpcCG.Tests.Sif.SifText;

namespace HpcCG.Tests.Sif.Writing;

public sealed class GeneratedCodeTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_grid_keeps_its_loops_with_the_unit_stride_innermost_and_needs_no_table()
    {
        string code = new SifFile(Sample("MEMBRANE")).Decode("P=40").ToCSharp();
        Assert.Contains("f += 0.5 * Spring(x[40 * i + j + 40], x[40 * i + j]);", code);
        Assert.Equal(2, code.Split("for (").Length - 1);
        Assert.DoesNotContain("readonly", code);
    }

    [Fact]
    public void An_objective_with_a_quadratic_part_and_its_constraints_have_their_values()
    {
        SifEntry ring = Compile(scratch, Sample("RING"));
        double[] gradient = new double[2];
        Assert.Equal((2 * 3) + 9 - 2, ring.Problem.ValueAndGradient([2, 3], gradient));
        Assert.Equal([3 - 1, 2 + 6], gradient);
        Assert.Equal([2 + 6 - 1, 4 + 9 - 1], ring.ConstraintsAt([2, 3]));
    }

    [Theory]
    [InlineData("F|||=-A ** 2 + 2 ** 3 ** 2 * B", "", -9 + (512 * -2.0))]
    [InlineData("F|||=7 / 2 * A - 1.D0 / 2 - -B", "", 9 - 0.5 - 2)]
    [InlineData("F|||=a - (B - A) / (A * B) + 2 ** (-1)", "", 3 - (5.0 / 6))]
    [InlineData("F|||=SIGN(A, B) + MOD(A, 2.0) * MAX(A, B, 4.0)", "", -3 + 4)]
    [InlineData("A|K||=A + 0.9;F|||=B ** K;F+|||=+ K / 2", "I|K", -8 + 1)]
    [InlineData("A|P||=1.GT.B .AND. .NOT. A<=B;I|P|T|=A;E|P|T|=B;F|||=T", "L|P;R|T", 3)]
    [InlineData("A|T||=A;A|T||=T * B;F|||=T;A|T||=0.0;G|A||=T", "R|T", -6)]
    public void Fortran_keeps_its_meaning(string lines, string temporaries, double expected) =>
        Assert.Equal(
            expected,
            Compile(scratch, Element(lines, temporaries)).Problem.ValueAndGradient([3, -2], new double[2]),
            1e-12
        );

    [Theory]
    [InlineData("\"*/ }{", "Value", "double")]
    [InlineData("\\u000a//", "Math", "in")]
    [InlineData("9\u2028x\u0085y", "9x", "x")]
    [InlineData("SQUARE", "SQUARE", "Square")]
    public void Names_stay_text(string name, string type, string variable)
    {
        string text = Of(
            $"NAME {name};VARIABLES;|{name};GROUPS;N|{name};ELEMENT TYPE;EV|{type}|{variable};ELEMENT USES;T|E|{type};V|E|{variable}||{name};"
                + $"GROUP USES;E|{name}|E;ENDATA;ELEMENTS T;INDIVIDUALS;T|{type};F|||=SIN({variable});ENDATA"
        );
        IProblem problem = AsSpec(new SifFile(text, name + "\nclass {").Decode());
        Assert.Equal(name + "\nclass {", problem.Info.Id);
        Assert.Equal(Math.Sin(2), problem.ValueAndGradient([2], new double[1]), 1e-15);
    }

    [Fact]
    public void An_exported_problem_is_the_same_problem_as_a_spec_and_needs_only_the_runtime()
    {
        SifEntry entry = Compile(scratch, Sample("MEMBRANE"));
        IProblem exported = AsSpec(entry.Decoded);
        double[] x = exported.Info.Start.Probe().Create(64);
        Assert.Equal(entry.Problem.Value(x), exported.Value(x));
        Assert.Equal(entry.Decoded.LowerBounds, exported.Info.LowerBounds);
        Assert.Contains(
            Compiler.Generate(Compiler.Create(entry.Decoded.ToCSharp(), usings: "")).Load().GetTypes(),
            type => type.Name == "T"
        );
    }

    private IProblem AsSpec(SifProblem problem)
    {
        UserCode code = new();
        code.AddFile(scratch.Write("exported.cs", problem.ToCSharp()));
        return code.Compile().OwnProblems.Single();
    }
}
