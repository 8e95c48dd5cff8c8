using System.CommandLine;
using HpcCG.Harness;

namespace HpcCG.Cli;

/// <summary>The commands that write a folder with a report in it.</summary>
internal static class BenchCommands
{
    private static readonly Option<string> Folder = new("--out")
    {
        Description = "The folder for report.html and the other files.",
        Required = true,
    };
    private static readonly Option<bool> Overwrite = new("--overwrite")
    {
        Description = "Replace the results in the folder, instead of resuming them.",
    };

    public static Command Bench()
    {
        Option<string> suite = new("--suite")
        {
            Description =
                "A name from 'list suites', 'spec' for your own objectives, or a CSV file with the columns id,n,start.",
            Required = true,
        };
        Option<int?> size = new("--n")
        {
            Description = $"The size for the suites catalog and spec: {Suite.DefaultSize} by default.",
        };
        Option<string[]> methods = new("--method")
        {
            Description =
                "A method with any parameters; repeat it for more. Your own formulas are always run. The default is auto.",
        };
        SharedOptions shared = new();
        Command command = new("bench", "Run methods over a suite. The same command resumes an interrupted run.")
        {
            suite,
            size,
            methods,
            Folder,
            Overwrite,
        };
        shared.AddTo(command);
        command.SetAction(parsed =>
        {
            (Registry registry, string codeHash) = shared.Compile(parsed);
            string[] named = parsed.GetValue(methods) ?? [];
            string[] all = [.. named, .. registry.OwnMethods.Except(named.Select(text => registry.Method(text).Name))];
            Bench bench = new(
                Suite.Load(parsed.GetRequiredValue(suite), registry, parsed.GetValue(size)),
                all is [] ? ["auto"] : all
            )
            {
                Settings = shared.Settings(parsed),
                Registry = registry,
                CodeHash = codeHash,
                Overwrite = parsed.GetValue(Overwrite),
            };
            Show(
                parsed,
                Terminal.WithProgress(progress =>
                    bench.Run(parsed.GetRequiredValue(Folder), progress, Terminal.Interruption())
                )
            );
        });
        return command;
    }

    public static Command Reproduce()
    {
        Argument<string> paper = new("paper") { Description = string.Join(", ", Reproduction.Papers) };
        Command command = new(
            "reproduce",
            "Run a paper's experiments with its settings, and say which of its claims hold."
        )
        {
            paper,
            Folder,
            Overwrite,
        };
        command.SetAction(parsed =>
            Show(
                parsed,
                Terminal.WithProgress(progress =>
                    Reproduction.Run(
                        parsed.GetRequiredValue(paper),
                        parsed.GetRequiredValue(Folder),
                        parsed.GetValue(Overwrite),
                        progress,
                        Terminal.Interruption()
                    )
                )
            )
        );
        return command;
    }

    public static Command Report()
    {
        Argument<string[]> files = new("results")
        {
            Description = "CSV files, each with at least a problem, a method and one measure.",
            Arity = ArgumentArity.OneOrMore,
        };
        Command command = new("report", "Merge result files, ours or from elsewhere, into one report.")
        {
            files,
            Folder,
        };
        command.SetAction(parsed =>
        {
            Report report = Harness.Report.FromFiles(parsed.GetRequiredValue(files));
            report.Save(parsed.GetRequiredValue(Folder));
            Show(parsed, report);
        });
        return command;
    }

    private static void Show(ParseResult parsed, Report report)
    {
        foreach (var item in report.Summaries)
        {
            Terminal.Show(item);
        }

        foreach (
            IGrouping<string, RunResult> errors in report
                .Results.Where(run => run.Status == "Error")
                .GroupBy(run => run.Method)
        )
        {
            Console.Error.WriteLine(
                $"{errors.Key} ended in an error on {errors.Count()} of its runs. The first: {errors.First().Note}"
            );
        }

        Console.WriteLine($"The report is {Path.Combine(parsed.GetRequiredValue(Folder), "report.html")}");
    }
}
