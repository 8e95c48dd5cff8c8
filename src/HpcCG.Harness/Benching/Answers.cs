using HpcCG.Harness.Naming;
using HpcCG.Harness.Reports;

namespace HpcCG.Harness.Benching;

/// <summary>Saves what runs returned: their points if that is asked for, and their pictures if their problems draw any.</summary>
internal sealed class Answers
{
    /// <summary>Marks a picture of the problem's own, such as the original, so that no method can have its name.</summary>
    private const string Given = "@";

    private readonly RunFiles points;
    private readonly RunFiles pictures;
    private readonly bool keepsPoints;

    /// <param name="folder">The folder of results.</param>
    /// <param name="keepsPoints">Whether to save points.</param>
    /// <param name="finished">The runs that are kept. The files of any others are deleted.</param>
    public Answers(string folder, bool keepsPoints, IReadOnlyList<RunResult> finished)
    {
        this.keepsPoints = keepsPoints;
        points = new RunFiles(folder, "points");
        pictures = new RunFiles(folder, "pictures");
        HashSet<(BenchCase, string)> runs = [.. finished.Select(run => (run.Case, run.Method))];
        HashSet<BenchCase> cases = [.. finished.Select(run => run.Case)];
        points.KeepOnly(file => runs.Contains((file.Case, file.Name)));
        pictures.KeepOnly(file =>
            runs.Contains((file.Case, file.Name))
            || (file.Name.StartsWith(Given, StringComparison.Ordinal) && cases.Contains(file.Case))
        );
        if (keepsPoints && finished.Count(run => run.Status != "Error") - points.Files.Count is > 0 and var lacking)
        {
            Warnings.Add(
                $"{lacking} runs were finished without keeping their points. Add --overwrite to run them again."
            );
        }
    }

    public List<string> Warnings { get; } = [];

    /// <summary>The pictures of each case in a folder: those of its problem, and then each run's with its measures.</summary>
    public static Gallery[] GalleriesIn(string folder, IReadOnlyList<RunResult> results)
    {
        RunFiles pictures = new(folder, "pictures");
        string Caption(RunFile file) =>
            file.Name.StartsWith(Given, StringComparison.Ordinal)
                ? file.Name[Given.Length..]
                : string.Join(
                    ", ",
                    results
                        .Where(run => run.Case == file.Case && run.Method == file.Name)
                        .SelectMany(run => run.Measures)
                        .Select(m => Invariant($"{m.Key} {m.Value:G4}"))
                        .Prepend(file.Name)
                );
        return
        [
            .. pictures
                .Files.Where(file => File.Exists(pictures.PathOf(file)))
                .GroupBy(file => file.Case)
                .Select(files => new Gallery(
                    files.Key.Start == Starts.Standard ? files.Key.Id : $"{files.Key.Id}, from {files.Key.Start}",
                    [.. files.Select(file => (Caption(file), File.ReadAllBytes(pictures.PathOf(file))))]
                )),
        ];
    }

    public void Add(IProblem problem, Outcome outcome)
    {
        if (outcome is not { Point: { } x, Result: var run })
        {
            return;
        }

        if (keepsPoints)
        {
            Starts.WriteFile(points.Add(run.Case, run.Method, ".txt"), x);
        }

        if (problem.Info is { Draw: { } draw } info)
        {
            foreach ((string name, GreyImage image) in info.Images)
            {
                Save(run.Case, Given + name, () => image);
            }

            Save(run.Case, run.Method, () => draw(x));
        }
    }

    private void Save(BenchCase which, string name, Func<GreyImage> draw)
    {
        byte[] png;
        try
        {
            png = Png.Encode(draw());
        }
        catch (Exception exception)
        {
            // The user's own code may throw anything, and the run's figures must not be lost.
            Warnings.Add($"A picture of {which.Id} could not be drawn: {NamedFactory.Plain(exception)}");
            return;
        }

        File.WriteAllBytes(pictures.Add(which, name, ".png"), png);
    }
}
