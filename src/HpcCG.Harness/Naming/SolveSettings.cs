using HpcCG.Harness.Naming;

namespace HpcCG.Harness;

/// <summary>The options of a solve as text, as a command line gives them and a results folder stores them. Null means the default.</summary>
public sealed record SolveSettings
{
    /// <summary>A line search, with any parameters.</summary>
    public string? LineSearch { get; init; }

    /// <summary>none, powell, every-n or adaptive.</summary>
    public string? Restart { get; init; }

    /// <summary>automatic, unit, inverse-gradient-norm, previous-distance or previous-step.</summary>
    public string? FirstStep { get; init; }

    /// <summary>none, automatic, cholesky, multigrid or bands.</summary>
    public string? Preconditioner { get; init; }

    /// <summary>Whether to accelerate each step.</summary>
    public bool Accelerate { get; init; }

    /// <summary>The gradient tolerance.</summary>
    public double? GradientTolerance { get; init; }

    /// <summary>The gradient tolerance as a share of the norm at the start. With both, the larger counts. <see cref="Bench"/> applies it.</summary>
    public double? RelativeTolerance { get; init; }

    /// <summary>inf or 2.</summary>
    public string? Norm { get; init; }

    /// <summary>The iteration limit.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>The time limit of one solve, in seconds.</summary>
    public double? TimeLimit { get; init; }

    /// <summary>The most threads.</summary>
    public int? Threads { get; init; }

    /// <summary>The options that these settings mean.</summary>
    /// <exception cref="InputException">One of them is wrong.</exception>
    public MinimizeOptions ToOptions(Registry registry) =>
        new()
        {
            LineSearch = LineSearch is null ? null : registry.SearchForManySolves(LineSearch),
            Restart = Restart is null ? null : Spelling.Choose<RestartRule>("restart rule", Restart),
            FirstStep = FirstStep is null ? null : Spelling.Choose<FirstStep>("first-step rule", FirstStep),
            Preconditioner = Preconditioner?.ToLowerInvariant() switch
            {
                null => null,
                "none" => HpcCG.Preconditioner.None,
                "automatic" => HpcCG.Preconditioner.Automatic,
                "cholesky" => HpcCG.Preconditioner.Cholesky,
                "multigrid" => HpcCG.Preconditioner.Multigrid,
                "bands" => HpcCG.Preconditioner.Bands,
                _ => throw Spelling.Unknown(
                    "preconditioner",
                    Preconditioner,
                    ["none", "automatic", "cholesky", "multigrid", "bands"]
                ),
            },
            Accelerate = Accelerate,
            GradientTolerance =
                RelativeTolerance is not (null or (>= 0 and < double.PositiveInfinity))
                    ? throw Bad("The relative tolerance", RelativeTolerance)
                : GradientTolerance is null or (>= 0 and < double.PositiveInfinity) ? GradientTolerance
                : throw Bad("The gradient tolerance", GradientTolerance),
            Norm = Norm?.ToLowerInvariant() switch
            {
                null or "inf" => NormKind.Maximum,
                "2" => NormKind.Euclidean,
                _ => throw Spelling.Unknown("norm", Norm, ["inf", "2"]),
            },
            MaxIterations =
                MaxIterations < 0
                    ? throw Bad("The iteration limit", MaxIterations)
                    : MaxIterations ?? new MinimizeOptions().MaxIterations,
            TimeLimit =
                TimeLimit is null ? null
                : TimeLimit >= 0 && double.IsFinite(TimeLimit.Value)
                    ? TimeSpan.FromSeconds(Math.Min(TimeLimit.Value, 1e9))
                : throw Bad("The time limit", TimeLimit),
            Threads = Threads < 0 ? throw Bad("The number of threads", Threads) : Threads ?? 0,
        };

    /// <summary>The settings that are not defaults, in a line.</summary>
    public override string ToString() =>
        string.Join(
            ", ",
            typeof(SolveSettings)
                .GetProperties()
                .Where(property => property.GetValue(this) is not (null or false))
                .Select(property =>
                    Invariant($"{Spelling.Kebab(property.Name).Replace('-', ' ')} {property.GetValue(this)}")
                        .Replace(" True", "")
                )
        );

    private static InputException Bad(string what, object? value) =>
        new(Invariant($"{what} must be a finite number that is not negative, but is {value}."));
}
