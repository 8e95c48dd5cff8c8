using HpcCG.Harness.Input;

namespace HpcCG.Harness.Benching;

/// <summary>The columns of a results file, under the names that papers and other programs use.</summary>
internal static class ResultColumns
{
    /// <summary>Begins the heading of each of a problem's own measures.</summary>
    public const string MeasurePrefix = "measure:";

    public static readonly Column Method = new("method", "solver", "algorithm");
    public static readonly Column Status = new(
        "status",
        "termination status",
        "termination",
        "outcome",
        "exit",
        "exit code",
        "return code",
        "retcode",
        "flag",
        "info",
        "message"
    );
    public static readonly Column Converged = new("converged", "solved", "success");
    public static readonly Column Failed = new("failed", "fail", "failure");
    public static readonly Column ExitFlag = new("exitflag");
    public static readonly Column Iterations = new(
        "iterations",
        "iteration",
        "iters",
        "iter",
        "nit",
        "noi",
        "ni",
        "niter",
        "itr",
        "it",
        "number of iterations"
    );
    public static readonly Column Evaluations = new(
        "evaluations",
        "evaluation",
        "evals",
        "ev",
        "nfev",
        "nfe",
        "nof",
        "function evaluations",
        "nf",
        "nfg",
        "fevals",
        "feval",
        "funcCount",
        "neval_obj"
    );
    public static readonly Column Gradients = new(
        "gradients",
        "gradient evaluations",
        "ng",
        "nog",
        "nge",
        "ngev",
        "njev",
        "gevals",
        "gr",
        "neval_grad"
    );
    public static readonly Column Curvatures = new("curvatures");
    public static readonly Column Passes = new("passes");
    public static readonly Column Seconds = new(
        "seconds",
        "time",
        "time (s)",
        "cpu",
        "cpu time",
        "secs",
        "cpu (s)",
        "cpu time (s)",
        "time (sec)",
        "time (seconds)",
        "elapsed time",
        "elapsed",
        "runtime"
    );
    public static readonly Column Milliseconds = new(
        "milliseconds",
        "ms",
        "time (ms)",
        "cpu (ms)",
        "cpu time (ms)",
        "elapsed (ms)"
    );
    public static readonly Column Value = new("value", "f", "fun", "fval", "objective");
    public static readonly Column GradientNorm = new("gradient_norm", "gnorm");
    public static readonly Column Restarts = new("restarts");
    public static readonly Column Resets = new("resets");
    public static readonly Column Note = new("note");

    public static readonly Column[] Measures = [Iterations, Evaluations, Gradients, Passes, Seconds, Milliseconds];
    public static readonly Column[] OfCase = [Column.Id, Column.N, Column.Start];
    public static readonly Column[] OfRun =
    [
        .. Measures,
        Status,
        Converged,
        Failed,
        ExitFlag,
        Value,
        GradientNorm,
        Restarts,
        Resets,
        Curvatures,
        Note,
    ];
}
