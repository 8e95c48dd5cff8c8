using System.CommandLine;
using HpcCG.Harness;
using HpcCG.Harness.Benching;
using HpcCG.Harness.Reports;
using HpcCG.Harness.Reproducing;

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

    private static readonly Option<string[]> Methods = new("--method")
    {
        Description =
            "Methods with any parameters or ranges, as in hs,dl:t=0:0.5:2. After one, @search=, @restart=, @first-step=, @preconditioner= and @label= apply to it alone. Your own formulas are always run.",
    };

    public static Command Bench()
    {
        SharedOptions shared = new();
        SuiteOptions suite = new(shared.Sif);
        Option<bool> varySearch = new("--vary-search")
        {
            Description =
                "Repeat the comparison under other line searches and first steps, and say whether its ranking survives.",
        };
        Option<bool> keepPoints = new("--keep-x")
        {
            Description = "Save the point that each run returns, under points/.",
        };
        Option<bool> rerunChanged = new("--rerun-changed")
        {
            Description = "Run again the rows whose formula, problem or start file has changed, and keep the rest.",
        };
        Command command = new("bench", "Run methods over a suite. The same command resumes an interrupted run.");
        suite.AddTo(command);
        Array.ForEach<Option>(
            [Methods, varySearch, keepPoints, ProfileRange, Folder, Overwrite, rerunChanged],
            command.Add
        );
        shared.AddTo(command);
        command.SetAction(parsed =>
        {
            (Registry registry, UserCode code) = shared.Compile(parsed);
            Bench bench = new(
                suite.Load(parsed, registry),
                MethodsOf(parsed, registry) is [_, ..] named ? named : [shared.DefaultMethod(parsed)]
            )
            {
                Settings = shared.Settings(parsed),
                Registry = registry,
                CodeHash = code.Fingerprint,
                HashesOfLessCode = code.FingerprintsOfLess,
                VarySearch = parsed.GetValue(varySearch),
                KeepPoints = parsed.GetValue(keepPoints),
                ProfileRange = Profile.CheckRange(parsed.GetValue(ProfileRange)),
                Overwrite = parsed.GetValue(Overwrite),
                RerunChanged = parsed.GetValue(rerunChanged),
            };
            Terminal.Warn(bench.Suite.Warnings);
            Show(
                parsed,
                Terminal.WithProgress(counting =>
                    (bench with { Compiling = counting("problems compiled") }).Run(
                        parsed.GetRequiredValue(Folder),
                        counting("runs"),
                        Terminal.Interruption()
                    )
                )
            );
        });
        return command;
    }

    public static Command Reproduce()
    {
        Argument<string> paper = new("paper")
        {
            Description = $"{string.Join(", ", Reproduction.Papers)}. Only arm takes methods of your own.",
        };
        SharedOptions shared = new();
        Command command = new(
            "reproduce",
            "Run a paper's experiments with its settings, and say which of its claims hold."
        )
        {
            paper,
            Methods,
            Folder,
            Overwrite,
        };
        shared.AddCodeTo(command);
        command.SetAction(parsed =>
        {
            (string name, string folder) = (parsed.GetRequiredValue(paper), parsed.GetRequiredValue(Folder));
            Registry registry = shared.Compile(parsed).Registry;
            string[] methods = MethodsOf(parsed, registry);
            Show(
                parsed,
                methods is []
                        ? Terminal.WithProgress(counting =>
                            Reproduction.Run(
                                name,
                                folder,
                                parsed.GetValue(Overwrite),
                                counting("runs"),
                                Terminal.Interruption()
                            )
                        )
                    : name.Equals(ArmStudy.Name, StringComparison.OrdinalIgnoreCase)
                        ? Reproduction.RunArm(methods, registry, folder)
                    : throw new InputException(
                        "Only 'reproduce arm' takes other methods. For another paper's set and settings, give bench a --suite and a --preset."
                    )
            );
        });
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

    private static string[] MethodsOf(ParseResult parsed, Registry registry)
    {
        string[] named = [.. (parsed.GetValue(Methods) ?? []).SelectMany(registry.SplitMethods)];
        return [.. named, .. registry.OwnMethods.Except(Contender.NamesIn(named, registry))];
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
