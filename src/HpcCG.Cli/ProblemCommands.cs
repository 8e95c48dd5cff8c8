using System.CommandLine;
using System.Text.Json.Nodes;
using HpcCG.Harness;
using HpcCG.Harness.Naming;
using HpcCG.Harness.Sif;
using HpcCG.Methods;
using HpcCG.Problems;

namespace HpcCG.Cli;

/// <summary>The commands that look at one problem without solving it.</summary>
internal static class ProblemCommands
{
    private static readonly Argument<string> Name = new("problem")
    {
        Description = "Its id, with any parameters, as in TORSION1:Q=37.",
    };
    private static readonly Option<int?> Size = NumberOption.Count(
        "--n",
        "The number of variables. A SIF file gets the largest size that it lists and that is not above it."
    );

    public static Command Evaluate()
    {
        Option<string> start = new("--start")
        {
            Description = "The point, as for solve. It is not moved inside any bounds.",
        };
        Option<bool> json = new("--json")
        {
            Description = "Print one JSON object, with the gradient and the constraints in full.",
        };
        SharedOptions shared = new();
        Command command = new("evaluate", "Give f, its gradient and any constraints at one point.")
        {
            Name,
            Size,
            start,
            json,
        };
        shared.AddProblemsTo(command);
        command.SetAction(parsed =>
        {
            Registry registry = shared.Compile(parsed).Registry;
            IProblem problem = registry.Problem(parsed.GetRequiredValue(Name), parsed.GetValue(Size));
            Terminal.Warn(registry.Sif?.Warnings([problem.Info.Id]) ?? []);
            double[] x = StartOf(problem, parsed.GetValue(start), parsed.GetValue(Size));
            double[] gradient = new double[x.Length];
            double value = SingleSolve.Guard(
                problem.Info.Id,
                new Auto(),
                x.Length,
                () => problem.ValueAndGradient(x, gradient)
            );
            double[] constraints = registry.Sif?.FindEntry(problem.Info.Id)?.ConstraintsAt(x) ?? [];
            Func<string, double, double[], double[], string> describe = parsed.GetValue(json) ? AsJson : AsText;
            Console.WriteLine(describe(problem.Info.Id, value, gradient, constraints));
        });
        return command;
    }

    public static Command Export()
    {
        SifOptions sif = new();
        sif.Folder.Required = true;
        Option<string> output = new("--out") { Description = "The file to write. By default the code is printed." };
        Command command = new("export", "Write a SIF problem as a C# objective, with its data.")
        {
            Name,
            sif.Folder,
            Size,
            output,
        };
        command.SetAction(parsed =>
        {
            OutputPath.CheckWritable(parsed.GetValue(output));
            SifFolder folder = sif.Open(parsed)!;
            string id = parsed.GetRequiredValue(Name);
            SifEntry entry = folder.Entry(folder.IdNear(id, parsed.GetValue(Size)));
            Terminal.Warn(entry.Source.Warnings);
            if (parsed.GetValue(output) is { } path)
            {
                File.WriteAllText(path, entry.Decoded.ToCSharp());
            }
            else
            {
                Console.Write(entry.Decoded.ToCSharp());
            }
        });
        return command;
    }

    /// <summary>For a SIF file, n has already chosen a size that is listed.</summary>
    public static double[] StartOf(IProblem problem, string? start, int? n)
    {
        if (WrappedProblem.IsFromSifFile(problem) && n is { } asked && asked != problem.Info.Sizes.Least)
        {
            Terminal.Warn(
                $"{problem.Info.Id} has n = {problem.Info.Sizes.Least}, and not {asked}. A SIF file's parameters set its size."
            );
            n = null;
        }

        return Starts.Create(problem, start ?? Starts.Standard, n, warning => Terminal.Warn(warning));
    }

    private static double Norm(double[] values) => Math.Sqrt(values.Sum(value => value * value));

    private static string AsText(string id, double value, double[] gradient, double[] constraints) =>
        $"{id}, n = {gradient.Length}: f = {value}, and the gradient has a 2-norm of {Norm(gradient)}."
        + (
            constraints.Length == 0
                ? ""
                : $"\nThe values of its {constraints.Length} constraints have a 2-norm of {Norm(constraints)}."
        );

    private static string AsJson(string id, double value, double[] gradient, double[] constraints) =>
        new JsonObject
        {
            ["problem"] = id,
            ["n"] = gradient.Length,
            ["value"] = JsonText.Finite(value),
            ["gradient"] = JsonText.Of(gradient),
            ["constraints"] = JsonText.Of(constraints),
        }.ToJsonString();
}
