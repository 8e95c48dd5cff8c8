using HpcCG.Harness;

namespace HpcCG.Tests.Harness;

/// <summary>Files as researchers keep them. A bar stands for the end of a line.</summary>
public sealed class ForeignFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // Each run is written as problem/method/iterations/evaluations/seconds, or ends in F.
    [Theory]
    [InlineData("problem,method,iterations,seconds|p,X,4,0.5|p,Y,F,0.25", "p/X/4//0.5 p/Y/F", "")]
    [InlineData("problem,method,iterations,seconds|p,Y,4,0.5|q,Y,,0.25", "p/Y/4//0.5 q/Y/F", "counts as a failure")]
    [InlineData("problem,method,iterations|p,X,4|p,Y,>500", "p/X/4// p/Y/F", "")]
    [InlineData(
        "problem,method,status,nit|p,X,Optimization terminated successfully.,4|p,Y,CONVERGENCE: REL_REDUCTION,5|p,Z,ABNORMAL_TERMINATION_IN_LNSRCH,6",
        "p/X/4// p/Y/5// p/Z/F",
        ""
    )]
    [InlineData(
        "problem,method,status,nit|p,X,Solve_Succeeded,4|p,Y,c,5|p,Z,Successful,6|p,W,d,7",
        "p/X/4// p/Y/5// p/Z/6// p/W/F",
        ""
    )]
    [InlineData("problem,solver,status,iter,elapsed_time|p,X,first_order,4,2|p,Y,max_iter,99,3", "p/X/4//2 p/Y/F", "")]
    [InlineData(
        "problem,method,iterations,converged|p,X,4,✓|p,Y,2,✗|q,X,5,+|q,Y,1,-",
        "p/X/4// p/Y/F q/X/5// q/Y/F",
        ""
    )]
    [InlineData("problem,method,iterations,exitflag|p,X,4,2|p,Y,2,-3|p,Z,1,0", "p/X/4// p/Y/F p/Z/F", "MATLAB")]
    [InlineData("problem,method,iterations,failed|p,X,4,false|p,Y,2,true", "p/X/4// p/Y/F", "")]
    [InlineData("problem,method,time (ms)|p,X,500", "p/X///0.5", "")]
    [InlineData("problem,method,iterations,ok?|p,X,4,no", "p/X/4//", "'ok?' is not used")]
    [InlineData("problem,method,iterations|#7,X,4|# a remark", "#7/X/4//", "")]
    [InlineData("problem,method,iterations|p,X,4|#q,X,5", "p/X/4//", "'#q' begins a comment")]
    [InlineData("problem,method,iterations|p,X,4|Total,X,4", "p/X/4//", "'Total' is taken as a summary")]
    [InlineData("problem,method,iterations|Pp,HS,4|pp,Y,5|q,hs,6", "Pp/HS/4// Pp/Y/5// q/HS/6//", "'HS' and 'hs'")]
    [InlineData("problem,method,iterations|p,N,4|p,n,5", "p/N/4// p/n/5//", "")]
    [InlineData("Function,Dim,Method,NI,NF,CPU(s)|p,2,X,4,9,0.5", "p/X/4/9/0.5", "")]
    [InlineData("  problem  method iterations|  p   X  4", "p/X/4//", "")]
    [InlineData("problem,method,seconds|p,X,2.5D-1", "p/X///0.25", "")]
    [InlineData("problem;method;seconds|p;X;1,250|p;Y;0,5", "p/X///1.25 p/Y///0.5", "")]
    [InlineData("Problem,n,X,Y|p,2,4,F", "p/X/4// p/Y/F", "taken as the iterations")]
    [InlineData("Problem,n,X,,Y,|,,NOI,NOF,NOI,NOF|p,2,4,9,5,11|,3,6,13,F,F", "p/X/4/9/ p/Y/5/11/ p/X/6/13/ p/Y/F", "")]
    [InlineData(",X,,Y,|Problem,NI,CPU,NI,CPU|p,4,0.5,5,2", "p/X/4//0.5 p/Y/5//2", "")]
    [InlineData("Problem,X,Y|,NI/NF/CPU,NI/NF/CPU|p,4/9/0.5,F", "p/X/4/9/0.5 p/Y/F", "")]
    [InlineData("Problem,X-1 iter,X-1 time,iter_Y|p,4,0.5,5", "p/X-1/4//0.5 p/Y/5//", "")]
    public void Results_are_read_as_their_owner_means_them(string text, string runs, string warning)
    {
        ResultsReader reader = new();
        Assert.Equal(runs, string.Join(' ', reader.Merge([Write(text)]).Select(Show)));
        Assert.Equal(warning.Length > 0, reader.Warnings.Count > 0);
        Assert.Contains(warning, string.Concat(reader.Warnings));
    }

    [Theory]
    [InlineData("problem,method,iterations,success|p,X,4,-1", "line 2: '-1' is neither")]
    [InlineData("problem,method,iterations,status|p,X,4,acceptable", "--solved \"acceptable\"")]
    [InlineData("problem\tmethod\tseconds|p\tX\t20.5|p\tY\t2,125", "line 3: '2,125' is ambiguous")]
    [InlineData("problem;method;seconds|p;X;20,5|p;Y;2.125", "line 3: '2.125' is ambiguous")]
    [InlineData("just|some words", "a row of headings")]
    public void Doubtful_results_are_refused(string text, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<InputException>(() => ResultsFile.Read(Write(text))).Message);

    [Fact]
    public void The_user_can_say_what_a_code_means()
    {
        ResultsReader reader = new() { Solved = ["0"], Failed = ["2"] };
        Assert.Equal(
            [true, false],
            reader.Merge([Write("problem,method,iterations,status|p,X,4,0|p,Y,4,2")]).Select(run => run.Converged)
        );
    }

    [Fact]
    public void A_suite_may_call_its_starts_initial_points_and_warns_of_other_columns()
    {
        var suite = Suite.Load(Write("problem,n,initial point,tolerance|hager,4,2,1|hager,4,-1,1"), new Registry());
        Assert.Equal(["2", "-1"], suite.Cases.Select(which => which.Start));
        Assert.Contains("'tolerance' is not used", Assert.Single(suite.Warnings));
    }

    [Theory]
    [InlineData("0.5|(1.75)", "line 2: '(1.75)' is ambiguous")]
    [InlineData("5,2|8,3", "one number or two")]
    [InlineData("\"3,400\"|0.5", "line 1: '3,400' is ambiguous")]
    public void A_doubtful_start_is_refused(string text, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<InputException>(() => Starts.ReadFile(Write(text))).Message);

    [Theory]
    [InlineData("0.5||2.5", "line 2: there is no number", 0.5, 2.5)]
    [InlineData("0|0.5|2.5", "pandas", 0.0, 0.5, 2.5)]
    [InlineData(" 5.0D-1| 2.5D+00", "", 0.5, 2.5)]
    public void A_start_is_read_with_a_warning_of_anything_odd(string text, string warning, params double[] x)
    {
        List<string> warnings = [];
        Assert.Equal(x, Starts.Create(new Registry().Problem("hager"), Write(text), null, warnings.Add));
        Assert.Equal(warning.Length > 0 ? 1 : 0, warnings.Count);
        Assert.Contains(warning, string.Concat(warnings));
    }

    private static string Show(RunResult run) =>
        $"{run.Case.Id}/{run.Method}/"
        + (run.Converged ? FormattableString.Invariant($"{run.Iterations}/{run.Evaluations}/{run.Seconds}") : "F");

    private string Write(string text) => scratch.Write("file.csv", text.Replace('|', '\n'));
}
