using System.CommandLine;
using HpcCG.Harness;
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
        command.SetAction(parsed =>
            Tables().Where(table => table.Name == (parsed.GetValue(what) ?? table.Name)).ToList().ForEach(Terminal.Show)
        );
        return command;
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
