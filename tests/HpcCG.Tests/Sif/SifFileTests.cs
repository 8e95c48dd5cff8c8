using HpcCG.Sif;
using static HpcCG.Tests.Sif.SifText;

namespace HpcCG.Tests.Sif;

public sealed class SifFileTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void A_file_tells_its_class_its_parameters_and_the_sizes_that_it_lists()
    {
        SifFile file = new(Sample("VALLEY"));
        Assert.Equal(("VALLEY", "SUR2-AN-V-0", "N=10,K=100"), (file.Name, file.Classification, file.Parameters));
        Assert.Equal(["N=10", "N=100", "N=1000"], file.ListedSizes);
        SifProblem problem = file.Decode("k=2.5, n=1e2");
        Assert.Equal(("VALLEY:N=100,K=2.5", 100, false), (problem.Id, problem.Start.Count, problem.HasBounds));
    }

    [Fact]
    public void Bounds_ranges_and_the_start_take_the_first_vector_and_the_formats_defaults()
    {
        SifProblem problem = new SifFile(
            Of(
                "NAME T;ROWS;E|E1;E|E2;L|L1;G|G1;G|G2;COLUMNS;|A|E1|1;|B;|C;|D;|E;|F;RANGES;|R|E2|-2|L1|3;|R|G1|-4;|OTHER|G2|9;"
                    + "BOUNDS;MI|B1|B;UP|B1|C|0;LO|B1|D|-1D+20;FX|B1|E|- 2.5;LO|B1|F|-1;UP|B1|F|0;FR|B2|A;"
                    + "START POINT;|S1|'DEFAULT'|7;|S1|B|1.5+1|E1|3;|S2|C|9;ENDATA"
            )
        ).Decode();
        Assert.Equal([0, -Infinity, -Infinity, -Infinity, -2.5, -1], problem.LowerBounds);
        Assert.Equal([Infinity, 0, 0, Infinity, -2.5, 0], problem.UpperBounds);
        Assert.Equal([7, 15, 7, 7, 7, 7], problem.Start);
        Assert.Equal([0, -2, -3, 0, 0], problem.ConstraintLowerBounds);
        Assert.Equal([0, 0, 0, 4, Infinity], problem.ConstraintUpperBounds);
    }

    [Fact]
    public void Loops_may_step_backwards_or_not_run_and_indexed_names_are_plain_ones()
    {
        SifProblem problem = new SifFile(
            Of(
                "NAME T;IE|-2||-2;VARIABLES;DO|I|7||2;DI|I|-2;X|X(I,1);OD|I;DO|I|3||2;X|Y(I);ND|;"
                    + "START POINT;DO|I|3||7;DI|I|2;ID|Q|I|10;RI|R|Q;A(|S(I)|SQRT||R;Z|S|X(I,1)||S(I);ND|;|S|X7,1|-4;ENDATA"
            )
        ).Decode();
        Assert.Equal([-4, Math.Sqrt(2), Math.Sqrt(3)], problem.Start);
    }

    [Fact]
    public void A_number_that_strays_out_of_its_columns_is_cut_as_the_format_says_with_a_warning()
    {
        SifFile file = new(Of("NAME T;VARIABLES;|X;START POINT;|S|X|0.000000000123;ENDATA"));
        Assert.Equal([1e-10], file.Decode().Start);
        Assert.StartsWith("line 5:", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("VARIABLES;|X;ENDATA", 1, "begin with NAME")]
    [InlineData("NAME T;VARIABLES;|X", 3, "no ENDATA")]
    [InlineData("NAME T;VARIABLE;|X;ENDATA", 2, "'VARIABLE' is not a section")]
    [InlineData("NAME T;FREE FORMAT;ENDATA", 2, "FREE FORMAT")]
    [InlineData("NAME T;VARIABLES;|X\tY;ENDATA", 3, "tab")]
    [InlineData("NAME T;VARIABLES;DO|I|1||3;X|X(I);GROUPS;ENDATA", 3, "no OD or ND")]
    [InlineData("NAME T;VARIABLES;DO|I|1||N;X|X(I);ND|;ENDATA", 3, "no integer parameter 'N'")]
    [InlineData("NAME T;VARIABLES;DO|I|1||3;DI|I|0;ND|;ENDATA", 3, "step is zero")]
    [InlineData("NAME T;IE|Z||0;I/|Q|1||Z;ENDATA", 3, "divides by zero")]
    [InlineData("NAME T;IE|B||100000;I*|Q|B||B;ENDATA", 3, "too large")]
    [InlineData("NAME T;RF|R|GAMMA|2;ENDATA", 2, "no function 'GAMMA'")]
    [InlineData("NAME T;VARIABLES;|X;GROUPS;N|F|Y|1;ENDATA", 5, "no variable 'Y'")]
    [InlineData("NAME T;VARIABLES;|X;GROUPS;N|F|X|1.2.3;ENDATA", 5, "'1.2.3' is not a finite number")]
    [InlineData("NAME T;VARIABLES;|X;GROUPS;N|F|'SCALE'|0;ENDATA", 5, "scale of zero")]
    [InlineData("NAME T;VARIABLES;|X;GROUPS;Q|F;ENDATA", 5, "'Q' does not belong in GROUPS")]
    [InlineData("NAME T;RF|R|LOG|-1;VARIABLES;|X;GROUPS;ZN|F|X||R;ENDATA", 6, "'R' is NaN")]
    [InlineData("NAME T;VARIABLES;|X;ELEMENT TYPE;EV|E|A;ELEMENT USES;T|E1|E;ENDATA", 5, "not defined under ELEMENTS")]
    [InlineData("NAME T;VARIABLES;|X;ELEMENT USES;V|E1|A||X;ENDATA", 5, "has no type")]
    [InlineData("NAME T;ENDATA", 0, "no variables")]
    public void A_bad_line_is_refused_with_its_number_and_the_cause(string text, int line, string cause) =>
        AssertRefused(Of(text), line, cause);

    [Theory]
    [InlineData("F|||=BESSEL(A)", "", 21, "BESSEL is not one of Fortran's own functions, and external Fortran")]
    [InlineData("F|||=A", "F|SPLINE", 18, "SPLINE is external Fortran")]
    [InlineData("F|||=A + C", "", 21, "'C' is no variable")]
    [InlineData("F|||=(A + B", "", 21, "not closed")]
    [InlineData("F|||=A + * B", "", 21, "'*' is out of place")]
    [InlineData("F|||=ATAN2(A)", "", 21, "takes 2 arguments")]
    [InlineData("F|||=A .GT. B", "", 21, "a number is needed")]
    [InlineData("F|||=A + T", "R|T", 20, "reads T before giving it a value")]
    [InlineData("A|T||=A;F|||=T", "", 21, "not declared under TEMPORARIES")]
    [InlineData("F|||=A + 3 / (1 / 2)", "", 21, "divides an integer by zero")]
    [InlineData("A|K||=1.0D30;F|||=K", "I|K", 21, "too large for an integer")]
    [InlineData("G|A||=1.0", "", 20, "has no F line")]
    public void A_bad_function_is_refused_likewise(string lines, string temporaries, int line, string cause) =>
        AssertRefused(Element(lines, temporaries), line, cause);

    [Fact]
    public void An_element_that_lacks_a_variable_is_refused_where_it_is_declared() =>
        AssertRefused(Element("F|||=A").Replace(Of("V|E1|B||Y"), ""), 10, "no variable for 'B'");

    [Theory]
    [InlineData("(", "nested at most")]
    [InlineData("-", "operators")]
    public void An_expression_too_deep_for_the_stack_is_refused(string sign, string cause) =>
        AssertRefused(
            Element("F|||=A+" + string.Concat(Enumerable.Repeat($";F+|||={new string(sign[0], 40)}", 2000))),
            21,
            cause
        );

    [Theory]
    [InlineData("VALLEY", "N=2000000000")]
    [InlineData("MEMBRANE", "P=100000")]
    public void A_loop_past_the_limit_is_refused_before_it_runs(string name, string parameters)
    {
        SifFile file = new(Sample(name));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains("the limit is 20,000,000", Assert.Throws<SifException>(() => file.Decode(parameters)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }

    [Theory]
    [InlineData("M=3", "no parameter 'M'. It has N=10,K=100")]
    [InlineData("N=2.5", "whole number")]
    [InlineData("K=nan", "must be a number")]
    [InlineData("N", "name=value")]
    [InlineData("N=3,n=4", "set twice")]
    public void A_bad_parameter_is_refused(string parameters, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<SifException>(() => new SifFile(Sample("VALLEY")).Decode(parameters)).Message
        );

    private static void AssertRefused(string text, int line, string cause)
    {
        SifException refusal = Assert.Throws<SifException>(() => new SifFile(text).Decode());
        Assert.Contains(cause, refusal.Message);
        Assert.Equal(line, refusal.Line);
    }
}
