using HpcCG.Harness.Benching;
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
        [ArmStudy.Name] = _ => ArmStudy.Run([]),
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

    /// <summary>Tracks the robot arm's curve with the paper's method and with others, under the paper's settings, and saves the report.</summary>
    /// <param name="methods">The other methods, as <see cref="Bench"/> takes them.</param>
    /// <param name="registry">Where to find them.</param>
    /// <param name="folder">Where to write.</param>
    /// <exception cref="InputException">A method is wrong, or throws.</exception>
    public static Report RunArm(IEnumerable<string> methods, Registry registry, string folder)
    {
        Report report = ArmStudy.Run(
            Contender.ParseAll(methods, registry, Presets.SettingsOf(Preset.NmlsMotionControl), default)
        );
        report.Save(folder);
        return report;
    }
}
