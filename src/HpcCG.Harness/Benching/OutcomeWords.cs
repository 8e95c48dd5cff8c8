using HpcCG.Harness.Input;
using static HpcCG.Harness.Benching.ResultColumns;

namespace HpcCG.Harness.Benching;

/// <summary>Tells from a row's words, marks or codes whether its run succeeded. The user's own lists come first.</summary>
internal sealed class OutcomeWords(IReadOnlyCollection<string> solved, IReadOnlyCollection<string> failed)
{
    private static readonly string[] Yes =
    [
        "true",
        "1",
        "1.0",
        "yes",
        "y",
        "t",
        "wahr",
        "vrai",
        "verdadero",
        "✓",
        "✔",
        "√",
        "✅",
        "+",
    ];
    private static readonly string[] No =
    [
        "false",
        "0",
        "0.0",
        "no",
        "n",
        "f",
        "falsch",
        "faux",
        "falso",
        "✗",
        "✘",
        "×",
        "❌",
        "-",
        "–",
        "—",
        "",
    ];

    // Ours, and those of SciPy, Ipopt, JuMP, JuliaSmoothOptimizers and perprof.
    private static readonly string[] Successes =
    [
        "converged",
        "solved",
        "success",
        "successful",
        "succeeded",
        "ok",
        "optimal",
        "c",
        "firstorder",
        "solvesucceeded",
        "locallysolved",
        "optimalsolutionfound",
        "optimizationterminatedsuccessfully",
    ];

    private static readonly string[] Failures =
    [
        .. Enum.GetNames<MinimizeStatus>()
            .Where(name => name != nameof(MinimizeStatus.Converged))
            .Select(Column.Normalise),
        "d",
        "diverged",
        "fail",
        "failed",
        "failure",
        "error",
        "exception",
        "notconverged",
        "unsolved",
        "timeout",
        "stalled",
        "infeasible",
        "nan",
        "na",
        "inf",
        "infinity",
        "null",
        "none",
    ];

    private static readonly string[] BeginningsOfFailures =
    [
        "maxiter",
        "maxeval",
        "maxtime",
        "maxfev",
        "maximumnumberof",
        "maximumiterations",
        "abnormal",
        "desirederrornot",
        "stoptotalno",
    ];

    /// <summary>Null if the file has no column that says.</summary>
    public bool? IsSolved(Row row)
    {
        Table table = row.Table;
        if (table.Has(Converged))
        {
            return Listed(row[Converged])
                ?? Truth(row[Converged])
                ?? Known(row[Converged])
                ?? throw Unknown(row[Converged], "is neither true nor false");
        }

        if (table.Has(Failed))
        {
            return Listed(row[Failed])
                ?? !Truth(row[Failed])
                ?? throw Unknown(row[Failed], "is neither true nor false");
        }

        if (table.Has(ExitFlag))
        {
            return Listed(row[ExitFlag]) ?? IsPositiveFlag(row) ?? FromStatus(row[ExitFlag]);
        }

        return table.Has(Status) ? FromStatus(row[Status]) : null;
    }

    private static bool? Truth(string text) =>
        Yes.Contains(text, StringComparer.OrdinalIgnoreCase) ? true
        : No.Contains(text, StringComparer.OrdinalIgnoreCase) ? false
        : null;

    private static bool? Known(string text)
    {
        string word = Column.Normalise(text);
        if (Successes.Contains(word) || text.StartsWith("CONVERGENCE:", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        bool isFailure =
            Failures.Contains(word)
            || BeginningsOfFailures.Any(start => word.StartsWith(start, StringComparison.Ordinal));
        return isFailure ? false : null;
    }

    private static bool? IsPositiveFlag(Row row)
    {
        if (!int.TryParse(row[ExitFlag], CultureInfo.InvariantCulture, out int flag))
        {
            return null;
        }

        row.Table.Warnings.Add(
            $"{row.Table.Source}: 'exitflag' is read as MATLAB means it, so only a positive one is a success. --solved and --failed say otherwise."
        );
        return flag > 0;
    }

    private static InputException Unknown(string text, string why) =>
        new($"'{text}' {why}. Say what it means with --solved \"{text}\" or --failed \"{text}\"");

    private bool? Listed(string text) =>
        solved.Contains(text, StringComparer.OrdinalIgnoreCase) ? true
        : failed.Contains(text, StringComparer.OrdinalIgnoreCase) ? false
        : null;

    private bool FromStatus(string text)
    {
        if (Listed(text) is null && Numbers.TryReal(text, hasDecimalCommas: true) is { } code && double.IsFinite(code))
        {
            throw new InputException(
                "the status " + Unknown(text, "is ambiguous, as solvers number their endings differently").Message
            );
        }

        return Listed(text) ?? Truth(text) ?? Known(text) ?? throw Unknown(text, "is not a status that is known");
    }
}
