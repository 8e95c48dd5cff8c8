using System.Text;
using HpcCG.Harness;

namespace HpcCG.Tests.Harness;

public sealed class InputTests : IDisposable
{
    private const string PlainSuite = "id,n,start\next-rosenbrock,10,-1.2;1\nhager,1200,standard\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("id;n;start\r\next-rosenbrock;10;\"-1,2;1\"\r\nhager;1200;\r\n")]
    [InlineData("id\tn\tstart\next-rosenbrock\t10\t-1,2;1\nhager\t1200\tstandard")]
    [InlineData(
        "My suite, December\n\n Start , N , ID \n\"-1.2, 1\", 10 ,EXT-Rosenbrock\n,,\n\nSTANDARD,1.2e3,Hager,,\n"
    )]
    [InlineData("sep=;\rid;n;start;note\rext-rosenbrock;10.0;\"-1.2;1.0\";a,b\r# skipped\rhager;1200\r")]
    public void A_suite_reads_the_same_however_it_was_saved(string text) =>
        Assert.All(
            [
                new UTF8Encoding(false),
                Encoding.UTF8,
                Encoding.Unicode,
                Encoding.BigEndianUnicode,
                new UnicodeEncoding(false, false),
            ],
            encoding => Assert.Equal(Load(PlainSuite), Load(text, encoding))
        );

    [Theory]
    [InlineData("id;n;start\n\nhager;1.000;1\n", "line 3: '1.000' is ambiguous")]
    [InlineData("id,n,start\nhager,10,\"1,5\"\n", "line 2: '1,5' is ambiguous")]
    [InlineData("id;n;start\nhager;10;1\nhager;10;-1,2;1\n", "line 3: there are 4 fields")]
    [InlineData("id,n,start\nhagar,10,1\n", "line 2: There is no problem 'hagar'. The nearest are: hager")]
    [InlineData("id,n\next-wood,10\n", "line 2: ext-wood needs an n that is a multiple of 4")]
    [InlineData("id,n\nhager,2000000000\n", "too large")]
    [InlineData("id,n,n\nhager,1,2\n", "two 'n' columns")]
    [InlineData("hager,10,1\n", "no header row")]
    [InlineData("id,n,start\n", "no problems")]
    [InlineData("PK\u0003\u0004\0\0xl", "not a text file")]
    public void A_wrong_or_ambiguous_suite_is_refused_with_its_line(string text, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<InputException>(() => Load(text)).Message);

    [Theory]
    [InlineData("hz:eta=0.01", "hz has no parameters")]
    [InlineData("fr:0.01", "is not of the form name=value")]
    [InlineData("nmls:eta=0.01", "no parameter of nmls called 'eta'")]
    public void A_parameter_that_a_method_does_not_have_is_refused(string method, string complaint) =>
        Assert.Contains(
            complaint,
            Assert
                .Throws<InputException>(() =>
                    new Bench(Suite.Load(scratch.Write("suite.csv", PlainSuite), new Registry()), [method]).Run(
                        scratch["r"]
                    )
                )
                .Message
        );

    [Theory]
    [InlineData("-1.5\n2\n0.25\n")]
    [InlineData("Start for run 2\r\nx\r\n-1,5\r\n\r\n2\r\n\"0,25\"")]
    [InlineData("-1,5;2;0,25")]
    [InlineData("x1,x2,x3\n-1.5,2,2.5e-1")]
    [InlineData("-1,5\t2\t0,25\n")]
    [InlineData("-1.5  2 0.25")]
    public void A_start_reads_the_same_however_it_was_saved(string text) =>
        Assert.Equal([-1.5, 2, 0.25], Starts.ReadFile(scratch.Write("x.csv", text, Encoding.Unicode)));

    [Theory]
    [InlineData("1,5", "line 1: '1,5' is ambiguous")]
    [InlineData("0,7\n1,9\n2,4", "may be an index and a value")]
    [InlineData("1;2.5\n2;3.5", "this is a table")]
    [InlineData("1\nNaN\n", "line 2: 'NaN' is not a finite number")]
    [InlineData("1O\n2\n", "line 1")]
    [InlineData("#DIV/0!\n2\n", "line 1")]
    [InlineData("about 1.5\n2\n", "line 1")]
    public void A_wrong_or_ambiguous_start_is_refused(string text, string complaint) =>
        Assert.Contains(
            complaint,
            Assert.Throws<InputException>(() => Starts.ReadFile(scratch.Write("x.csv", text))).Message
        );

    [Fact]
    public void Results_from_elsewhere_join_ours()
    {
        string ours = scratch.Write(
            "a.csv",
            "id,n,start,method,converged,iterations,seconds\nhager,10,standard,hs,true,7,0.5\npower,10,standard,hs,false,9,0.5\n"
        );
        string theirs = scratch.Write(
            "b.csv",
            "Fortran runs\nProblem;Solver;CPU time\nHAGER;hs;0,125\npower;hs;-\n",
            Encoding.UTF8
        );
        IReadOnlyList<RunResult> merged = ResultsFile.Merge([ours, theirs]);
        Assert.Equal(2, merged.Select(run => run.Case).Distinct().Count());
        Assert.Equal(
            [("hs", true, 0.5), ("hs", false, 0.5), ($"hs ({theirs})", true, 0.125), ($"hs ({theirs})", false, null)],
            merged.Select(run => (run.Method, run.Converged, run.Seconds))
        );
    }

    [Theory]
    [InlineData("problem,method,iterations\na,m,\"1,234\"\n", "line 2: '1,234' is ambiguous")]
    [InlineData("problem,method,iterations\na,m,1\na,m,2\n", "line 3: m on a is there twice")]
    [InlineData("problem,method,iterations,status\na,m,1,0\n", "status '0' is ambiguous")]
    [InlineData("problem,method,iterations\na,m,-1\n", "not negative")]
    [InlineData(
        "problem,n,method,iterations\na,1,m,1\na,2,m,1\na,,k,1\n",
        "line 4: the other results have a at several sizes"
    )]
    [InlineData("problem,method\na,m\n", "needs a column")]
    public void Wrong_or_ambiguous_results_are_refused(string text, string complaint) =>
        Assert.Contains(
            complaint,
            Assert.Throws<InputException>(() => ResultsFile.Merge([scratch.Write("r.csv", text)])).Message
        );

    private IReadOnlyList<BenchCase> Load(string text, Encoding encoding = null) =>
        Suite.Load(scratch.Write("suite.csv", text, encoding), new Registry()).Cases;
}
