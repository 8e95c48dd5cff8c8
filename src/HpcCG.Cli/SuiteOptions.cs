using System.CommandLine;
using HpcCG.Harness;
using HpcCG.Harness.Benching;

namespace HpcCG.Cli;

/// <summary>The options that say which cases a benchmark runs.</summary>
internal sealed class SuiteOptions(SifOptions sif)
{
    private readonly Option<string> suite = new("--suite")
    {
        Description =
            "A name from 'list suites', 'spec' for your own objectives, or a CSV file with the columns id,n,start. With --sif alone, the suite is the folder.",
    };
    private readonly Option<string[]> problems = new("--problem")
    {
        Description = "In place of a suite, problems with any parameters or ranges, as in chain:stiffness=10:10:50.",
    };
    private readonly Option<string[]> starts = new("--start")
    {
        Description =
            "Run each problem from this: standard, probe, a pattern, a file, or random:seed=1:10 with any low= and high=. Repeat it for more.",
    };

    public void AddTo(Command command)
    {
        Array.ForEach<Option>([suite, problems, starts], command.Add);
        sif.AddSelectionTo(command);
    }

    public Suite Load(ParseResult parsed, Registry registry) =>
        new SuiteRequest(registry)
        {
            Name = parsed.GetValue(suite),
            Problems = [.. (parsed.GetValue(problems) ?? []).SelectMany(registry.SplitMethods)],
            Selection = sif.Selection(parsed),
            Starts = parsed.GetValue(starts) ?? [],
        }.Load();
}
