using System.CommandLine;
using HpcCG.Harness;
using HpcCG.Harness.Input;
using HpcCG.Harness.Sif;

namespace HpcCG.Cli;

/// <summary>The folder of SIF files, and the options that choose problems by class and size.</summary>
internal sealed class SifOptions
{
    private readonly Option<string[]> classes = new("--class")
    {
        Description =
            "Of the SIF files, only the unconstrained, bounded or constrained, or those whose classification fits a pattern such as SUR2 or ?U.",
    };
    private readonly Option<string[]> sizes = new("--n")
    {
        Description =
            $"One size or several, as in 100,1000. Each problem gets the nearest that it allows, and a SIF file the largest that it lists up to that. By default {Suite.DefaultSize}, or the file's own.",
    };
    private readonly Option<int?> least = NumberOption.Count("--min-n", "Leave out problems with fewer variables.");
    private readonly Option<int?> greatest = NumberOption.Count("--max-n", "Leave out problems with more variables.");

    public Option<string> Folder { get; } =
        new("--sif")
        {
            Description =
                "A folder of SIF files, such as CUTEst's. An id is a file's name with any parameters, as in TORSION1:Q=37.",
        };

    public void AddSelectionTo(Command command) =>
        Array.ForEach<Option>([classes, sizes, least, greatest], command.Add);

    public SifFolder? Open(ParseResult parsed) => parsed.GetValue(Folder) is { } path ? new SifFolder(path) : null;

    public SifSelection Selection(ParseResult parsed) =>
        new([.. (parsed.GetValue(classes) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))])
        {
            Sizes = [.. (parsed.GetValue(sizes) ?? []).SelectMany(SizesIn).Distinct()],
            LeastSize = parsed.GetValue(least) ?? 0,
            GreatestSize = parsed.GetValue(greatest) ?? int.MaxValue,
        };

    private static int[] SizesIn(string list)
    {
        string[] parts = list.Split([',', ';'], StringSplitOptions.TrimEntries);
        if (Numbers.LooksGrouped(list))
        {
            Terminal.Warn(
                parts.Any(part => part.StartsWith('0')) || parts.Length == 1
                    ? throw new InputException($"--n: {Numbers.Ambiguous(list).Message}")
                    : $"--n {list} is taken as {parts.Length} sizes, and not as one with its thousands marked."
            );
        }

        return
        [
            .. parts.Select(part =>
                Numbers.Count(part, "--n") is > 0 and var n
                    ? n
                    : throw new InputException("n must be at least 1, but is 0.")
            ),
        ];
    }
}
