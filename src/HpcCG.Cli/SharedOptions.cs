using System.CommandLine;
using HpcCG.Harness;
using HpcCG.Harness.Naming;

namespace HpcCG.Cli;

/// <summary>The options that solve, bench and time have in common.</summary>
internal sealed class SharedOptions
{
    private readonly Option<string> preset = new("--preset")
    {
        Description =
            $"A paper's settings, and its method if no other is given. Other options override it. {Presets.Classical} counts all work as papers do. One of {string.Join(", ", Presets.Names)}.",
    };
    private readonly Option<string> lineSearch = new("--line-search")
    {
        Description = "A search with any parameters, as in grippo-lucidi:rho=0.25,delta=3e-5. See 'list methods'.",
    };
    private readonly Option<string> restart = new("--restart") { Description = "none, powell, every-n or adaptive." };
    private readonly Option<string> firstStep = new("--first-step")
    {
        Description = "automatic, unit, inverse-gradient-norm, previous-distance or previous-step.",
    };
    private readonly Option<string> preconditioner = new("--preconditioner")
    {
        Description = "none, automatic, or a form of the generated Hessian: cholesky, multigrid or bands.",
    };
    private readonly Option<bool> accelerate = new("--accelerate")
    {
        Description = "Rescale each step by a secant, as Muord and Ali do.",
    };
    private readonly Option<double?> tolerance = NumberOption.Real(
        "--gtol",
        "The gradient norm to reach. For bench it is 1e-6; for solve it follows the problem's scale."
    );
    private readonly Option<double?> relativeTolerance = NumberOption.Real(
        "--rtol",
        "The gradient norm to reach, as a share of that at the start. With --gtol too, the larger counts."
    );
    private readonly Option<string> norm = new("--norm") { Description = "inf (the default) or 2." };
    private readonly Option<int?> maxIterations = NumberOption.Count(
        "--max-iterations",
        "By default 100000 for solve, and 10000 for bench."
    );
    private readonly Option<double?> timeLimit = NumberOption.Real(
        "--time-limit",
        "Seconds for one solve. For bench it is 60."
    );
    private readonly Option<int?> threads = NumberOption.Count(
        "--threads",
        "The most threads. By default, one for each core, or one for time."
    );
    private readonly Option<string[]> specs = new("--spec")
    {
        Description = "A C# file of [Formula] and [Objective] types. This compiles and runs your code.",
    };
    private readonly Option<string[]> betas = new("--beta")
    {
        Description =
            "A formula for beta in g, gPrev, d, s, y, alpha, f and fPrev, with a name if you wish, as in \"mine = Dot(g, y) / Dot(d, y)\". This runs your code.",
    };
    private readonly Option<string[]> directions = new("--direction")
    {
        Description = "A formula for the direction, in the same names. This runs your code.",
    };

    public SifOptions Sif { get; } = new();

    public void AddTo(Command command)
    {
        command.Add(Sif.Folder);
        command.Add(preset);
        AddChoiceOfMethodTo(command);
        Array.ForEach<Option>([accelerate, tolerance, relativeTolerance, norm, maxIterations, timeLimit], command.Add);
    }

    /// <summary>Only the options that bear on what an iteration does.</summary>
    public void AddChoiceOfMethodTo(Command command) =>
        Array.ForEach<Option>(
            [betas, directions, specs, lineSearch, restart, firstStep, preconditioner, threads],
            command.Add
        );

    public void AddCodeTo(Command command) => Array.ForEach<Option>([betas, directions, specs], command.Add);

    public void AddProblemsTo(Command command) => Array.ForEach<Option>([Sif.Folder, specs], command.Add);

    public bool HasExpression(ParseResult parsed) =>
        parsed.GetValue(betas)?.Length + parsed.GetValue(directions)?.Length > 0;

    public string DefaultMethod(ParseResult parsed) =>
        parsed.GetValue(preset) is { } name ? Presets.Find(name).Method : "auto";

    public SolveSettings Settings(ParseResult parsed)
    {
        SolveSettings basis = parsed.GetValue(preset) is { } name ? Presets.Find(name).Settings : new();
        return new()
        {
            LineSearch = parsed.GetValue(lineSearch) ?? basis.LineSearch,
            Restart = parsed.GetValue(restart) ?? basis.Restart,
            FirstStep = parsed.GetValue(firstStep) ?? basis.FirstStep,
            Preconditioner = parsed.GetValue(preconditioner) ?? basis.Preconditioner,
            Accelerate = parsed.GetResult(accelerate) is { Implicit: false }
                ? parsed.GetValue(accelerate)
                : basis.Accelerate,
            GradientTolerance =
                parsed.GetValue(tolerance)
                ?? (parsed.GetValue(relativeTolerance) is null ? basis.GradientTolerance : null),
            RelativeTolerance = parsed.GetValue(relativeTolerance),
            Norm = parsed.GetValue(norm) ?? basis.Norm,
            MaxIterations = parsed.GetValue(maxIterations) ?? basis.MaxIterations,
            TimeLimit = parsed.GetValue(timeLimit),
            Threads = parsed.GetValue(threads),
        };
    }

    /// <summary>The user's formulas come in the order files, betas, directions.</summary>
    public (Registry Registry, UserCode Code) Compile(ParseResult parsed)
    {
        UserCode code = new();
        foreach (var item in parsed.GetValue(specs) ?? [])
        {
            code.AddFile(item);
        }

        foreach (var item in parsed.GetValue(betas) ?? [])
        {
            code.AddBeta(item);
        }

        foreach (var item in parsed.GetValue(directions) ?? [])
        {
            code.AddDirection(item);
        }

        Registry registry = code.Compile(Sif.Open(parsed));
        foreach (var item in code.Notes)
        {
            Console.Error.WriteLine(item);
        }

        return (registry, code);
    }
}
