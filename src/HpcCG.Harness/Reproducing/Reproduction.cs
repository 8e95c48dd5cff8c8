using HpcCG.Harness.Naming;
using HpcCG.Harness.Reproducing;

namespace HpcCG.Harness;

/// <summary>Runs a paper's experiments with its settings, and sets the outcome beside what it printed.</summary>
public static class Reproduction
{
    private static readonly OrderedDictionary<string, Func<ExperimentRunner, Report>> Studies = new(
        StringComparer.OrdinalIgnoreCase
    )
    {
        ["al-naemi"] = AlNaemiStudy.Run,
        ["abdullah"] = AbdullahStudy.Run,
        ["muord-ali"] = MuordAliStudy.Run,
        ["nmls"] = NmlsStudy.Run,
        ["latif-al-baali"] = LatifAlBaaliStudy.Run,
        ["arm"] = ArmStudy.Run,
    };

    /// <summary>The five papers, and the robot arm.</summary>
    public static IReadOnlyList<string> Papers => Studies.Keys;

    /// <summary>Runs or resumes one, and saves its report, whose first table says which claims hold.</summary>
    /// <param name="paper">One of <see cref="Papers"/>.</param>
    /// <param name="folder">Where to write. A paper with two experiments gets a folder inside it for each.</param>
    /// <param name="overwrite">Whether to replace results that are there.</param>
    /// <param name="progress">Told the runs finished and the runs in all, for each experiment.</param>
    /// <param name="cancellation">Stops it, keeping the finished rows.</param>
    public static Report Run(
        string paper,
        string folder,
        bool overwrite = false,
        Action<int, int>? progress = null,
        CancellationToken cancellation = default
    )
    {
        Func<ExperimentRunner, Report> study =
            Studies.GetValueOrDefault(paper) ?? throw Spelling.Unknown("paper", paper, Papers);
        Report report = study(new ExperimentRunner(folder, overwrite, progress, cancellation));
        report.Save(folder);
        return report;
    }
}
