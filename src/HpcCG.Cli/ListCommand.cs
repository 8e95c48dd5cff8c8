using System.CommandLine;
using HpcCG.Harness;
using HpcCG.Harness.Sif;
using HpcCG.Problems;

namespace HpcCG.Cli;

internal static class ListCommand
{
    public static Command Create()
    {
        Argument<string> what = new("what")
        {
            Description = "What to list; by default, all three.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        what.AcceptOnlyFromAmong("problems", "methods", "suites");
        Command command = new("list", "List the problems, the methods and line searches, or the suites.") { what };
        SifOptions sif = new();
        command.Add(sif.Folder);
        sif.AddSelectionTo(command);
        command.SetAction(parsed =>
        {
            SifSelection selection = sif.Selection(parsed);
            IEnumerable<ReportTable> tables = (sif.Open(parsed), parsed.GetValue(what)) switch
            {
                ({ } folder, null or "problems") => [SifTable(folder, selection)],
                _ when selection is not { Classes: [], Sizes: [], LeastSize: 0, GreatestSize: int.MaxValue } =>
                    throw new InputException("--class, --n, --min-n and --max-n choose among the problems of --sif."),
                (_, var name) => Tables().Where(table => table.Name == (name ?? table.Name)),
            };
            tables.ToList().ForEach(Terminal.Show);
        });
        return command;
    }

    private static ReportTable SifTable(SifFolder folder, SifSelection selection)
    {
        List<string> warnings = [];
        SifEntry[] entries = selection.From(folder, warnings);
        Terminal.Warn(warnings);
        static string[] Row(SifEntry entry) =>
            [
                entry.Decoded.Id,
                entry.Source.File.Classification,
                $"{entry.Decoded.Start.Count}",
                $"{entry.Problem.Info.ConstraintCount}",
                entry.Decoded.HasBounds ? "yes" : "",
                entry.Source.File.Parameters.Replace(",", " "),
            ];
        return new(
            "problems",
            $"{entries.Length} problems",
            "n counts the variables, and m the constraints other than bounds.",
            ["problem", "classification", "n", "m", "bounds", "defaults"],
            [.. entries.Select(Row)]
        );
    }

    private static string NoteOn(ProblemInfo problem) =>
        $"{(problem.IsReconstructed ? "reconstructed" : "")} {(problem.IsUnbounded ? "unbounded" : "")}".Trim();

    private static ReportTable[] Tables()
    {
        Registry registry = new();
        return
        [
            new(
                "problems",
                "Problems",
                "",
                ["problem", "family", "n", "start", "note"],
                [
                    .. Catalog.All.Select(p =>
                        new[] { p.Info.Id, Catalog.FamilyOf(p), $"{p.Info.Sizes}", $"{p.Info.Start}", NoteOn(p.Info) }
                    ),
                ]
            ),
            new(
                "methods",
                "Methods",
                "",
                ["method", "type", "parameters"],
                [.. registry.Methods.Select(m => new[] { m.Name, m.Type, m.Parameters })]
            ),
            new(
                "methods",
                "Line searches",
                "",
                ["search", "type", "parameters"],
                [.. registry.LineSearches.Select(s => new[] { s.Name, s.Type, s.Parameters })]
            ),
            new(
                "suites",
                "Suites",
                "",
                ["suite", "cases"],
                [.. Suite.Names.Select(name => new[] { name, $"{Suite.Load(name, registry).Cases.Count}" })]
            ),
        ];
    }
}
