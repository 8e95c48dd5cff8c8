using System.CommandLine;
using HpcCG.Harness;
using HpcCG.Harness.Reports;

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

    private static readonly Option<double?> ProfileRange = NumberOption.Real(
        "--profile-range",
        "The greatest factor that the performance profiles show. By default they fit the results."
    );

    public static Command Bench()
    {
        Option<string> suite = new("--suite")
        {
            Description =
                "A name from 'list suites', 'spec' for your own objectives, or a CSV file with the columns id,n,start.",
            Required = true,
        };
        Option<int?> size = NumberOption.Count(
            "--n",
            $"The size for the suites catalog and spec: {Suite.DefaultSize} by default."
        );
        Option<string[]> methods = new("--method")
        {
            Description =
                "Methods with any parameters, as in hs,nmls:t=0.1. Your own formulas are always run. The default is auto.",
        };
        Option<bool> varySearch = new("--vary-search")
        {
            Description =
                "Repeat the comparison under other line searches and first steps, and say whether its ranking survives.",
        };
        SharedOptions shared = new();
        Command command = new("bench", "Run methods over a suite. The same command resumes an interrupted run.")
        {
            suite,
            size,
            methods,
            varySearch,
            ProfileRange,
            Folder,
            Overwrite,
        };
        shared.AddTo(command);
        command.SetAction(parsed =>
        {
            (Registry registry, UserCode code) = shared.Compile(parsed);
            string[] named = [.. (parsed.GetValue(methods) ?? []).SelectMany(registry.SplitMethods)];
            string[] all = [.. named, .. registry.OwnMethods.Except(named.Select(text => registry.Method(text).Name))];
            Bench bench = new(
                Suite.Load(parsed.GetRequiredValue(suite), registry, parsed.GetValue(size)),
                all is [] ? [shared.DefaultMethod(parsed)] : all
            )
            {
                Settings = shared.Settings(parsed),
                Registry = registry,
                CodeHash = code.Fingerprint,
                HashesOfLessCode = code.FingerprintsOfLess,
                VarySearch = parsed.GetValue(varySearch),
                ProfileRange = Profile.CheckRange(parsed.GetValue(ProfileRange)),
                Overwrite = parsed.GetValue(Overwrite),
            };
            Terminal.Warn(bench.Suite.Warnings);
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
            Description = "Folders of results, or CSV files with at least a problem, a method and one measure.",
            Arity = ArgumentArity.OneOrMore,
        };
        Option<string[]> solved = new("--solved")
        {
            Description = "A status or code in the files that means success; repeat it for more.",
        };
        Option<string[]> failed = new("--failed")
        {
            Description = "A status or code in the files that means failure; repeat it for more.",
        };
        Command command = new("report", "Merge result files, ours or from elsewhere, into one report.")
        {
            files,
            solved,
            failed,
            ProfileRange,
            Folder,
        };
        command.SetAction(parsed =>
        {
            ResultsReader reader = new()
            {
                Solved = parsed.GetValue(solved) ?? [],
                Failed = parsed.GetValue(failed) ?? [],
            };
            var report = Harness.Report.FromFiles(
                parsed.GetRequiredValue(files),
                reader,
                parsed.GetValue(ProfileRange)
            );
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

        Terminal.Warn(report.Warnings);
        Console.WriteLine($"The report is {Path.Combine(parsed.GetRequiredValue(Folder), "report.html")}");
    }
}
