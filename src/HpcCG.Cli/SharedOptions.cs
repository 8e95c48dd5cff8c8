using System.CommandLine;
using HpcCG.Harness;

namespace HpcCG.Cli;

/// <summary>The options that solve and bench have in common.</summary>
internal sealed class SharedOptions
{
    private readonly Option<string> lineSearch = new("--line-search")
    {
        Description = "A search with any parameters, as in grippo-lucidi:rho=0.25,delta=3e-5. See 'list methods'.",
    };
    private readonly Option<string> restart = new("--restart") { Description = "none, powell, every-n or adaptive." };
    private readonly Option<string> firstStep = new("--first-step")
    {
        Description = "automatic, unit, inverse-gradient-norm or previous-distance.",
    };
    private readonly Option<string> preconditioner = new("--preconditioner")
    {
        Description = "none, or automatic for the Hessian's generated bands.",
    };
    private readonly Option<bool> accelerate = new("--accelerate")
    {
        Description = "Rescale each step by a secant, as Muord and Ali do.",
    };
    private readonly Option<double?> tolerance = new("--gtol")
    {
        Description = "The gradient norm to reach. For bench it is 1e-6; for solve it follows the problem's scale.",
    };
    private readonly Option<string> norm = new("--norm") { Description = "inf (the default) or 2." };
    private readonly Option<int?> maxIterations = new("--max-iterations")
    {
        Description = "By default 100000 for solve, and 10000 for bench.",
    };
    private readonly Option<double?> timeLimit = new("--time-limit")
    {
        Description = "Seconds for one solve. For bench it is 60.",
    };
    private readonly Option<int?> threads = new("--threads")
    {
        Description = "The most threads. By default, one for each core.",
    };
    private readonly Option<string[]> specs = new("--spec")
    {
        Description = "A C# file of [Formula] and [Objective] types. This compiles and runs your code.",
    };
    private readonly Option<string[]> betas = new("--beta")
    {
        Description =
            "A formula for beta in g, gPrev, d, s, y, alpha, f and fPrev, as in \"Dot(g, y) / Dot(d, y)\". This runs your code.",
    };
    private readonly Option<string[]> directions = new("--direction")
    {
        Description = "A formula for the direction, in the same names. This runs your code.",
    };

    public void AddTo(Command command)
    {
        foreach (
            var option in new Option[]
            {
                betas,
                directions,
                specs,
                lineSearch,
                restart,
                firstStep,
                preconditioner,
                accelerate,
                tolerance,
                norm,
                maxIterations,
                timeLimit,
                threads,
            }
        )
        {
            command.Add(option);
        }
    }

    public bool HasExpression(ParseResult parsed) =>
        parsed.GetValue(betas)?.Length + parsed.GetValue(directions)?.Length > 0;

    public SolveSettings Settings(ParseResult parsed) =>
        new()
        {
            LineSearch = parsed.GetValue(lineSearch),
            Restart = parsed.GetValue(restart),
            FirstStep = parsed.GetValue(firstStep),
            Preconditioner = parsed.GetValue(preconditioner),
            Accelerate = parsed.GetValue(accelerate),
            GradientTolerance = parsed.GetValue(tolerance),
            Norm = parsed.GetValue(norm),
            MaxIterations = parsed.GetValue(maxIterations),
            TimeLimit = parsed.GetValue(timeLimit),
            Threads = parsed.GetValue(threads),
        };

    /// <summary>The user's formulas come in the order files, betas, directions.</summary>
    public (Registry Registry, string CodeHash) Compile(ParseResult parsed)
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

        Registry registry = code.Compile();
        foreach (var item in code.Notes)
        {
            Console.Error.WriteLine(item);
        }

        return (registry, code.Fingerprint);
    }
}
