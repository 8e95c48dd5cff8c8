using HpcCG.Methods;

namespace HpcCG;

/// <summary>A method with the settings of the paper that published it. Change any of them with <c>with</c>.</summary>
/// <param name="Method">The method.</param>
/// <param name="Options">Its line search, restarts and stopping test.</param>
public sealed record Preset(IMethod Method, MinimizeOptions Options)
{
    /// <summary>Al-Naemi (2022): <c>gh</c> with a strong Wolfe search and Powell's restart.</summary>
    public static Preset AlNaemi { get; } =
        new(
            new AlNaemi(),
            Published(1e-5, Wolfe(0.001, 0.5, strong: true), FirstStep.PreviousDistance, RestartRule.Powell)
        );

    /// <summary>Abdullah (2019): <c>zmm</c> with a standard Wolfe search and Powell's restart.</summary>
    public static Preset Abdullah { get; } =
        new(
            new Abdullah(),
            Published(1e-6, Wolfe(0.001, 0.9, strong: false), FirstStep.PreviousDistance, RestartRule.Powell)
        );

    /// <summary>Muord and Ali (2024): <c>n1</c> with a standard Wolfe search, acceleration and Powell's restart. Their other two use the same options.</summary>
    public static Preset MuordAli { get; } =
        new(
            new MuordAli1(),
            Published(1e-5, Wolfe(1e-4, 0.8, strong: false), FirstStep.PreviousDistance, RestartRule.Powell) with
            {
                Accelerate = true,
            }
        );

    /// <summary>Abubakar et al. (2022), Table 2: <c>nmls</c> with a strong Wolfe search.</summary>
    public static Preset NmlsWolfe { get; } =
        new(new Nmls(), Published(1e-6, Wolfe(1e-4, 0.05, strong: true), FirstStep.PreviousDistance, RestartRule.None));

    /// <summary>Abubakar et al. (2022), Table 3: <c>nmls</c> with the search of Grippo and Lucidi.</summary>
    public static Preset NmlsArmijo { get; } =
        new(new Nmls(), Published(1e-6, new GrippoLucidiSearch(0.25, 3e-5), FirstStep.Unit, RestartRule.None));

    /// <summary>Abubakar et al. (2022): the settings for their robot arm.</summary>
    public static Preset NmlsMotionControl { get; } =
        new(new Nmls(t: 1e-14), Published(1e-6, new GrippoLucidiSearch(0.6, 0.018), FirstStep.Unit, RestartRule.None));

    /// <summary>Latif and Al-Baali (2022), Algorithm 2.1: <c>cg-bfgs</c> with their form of Armijo's rule.</summary>
    public static Preset LatifAlBaaliArmijo { get; } =
        new(new CgBfgs(), Published(1e-6, new GradientArmijoSearch(), FirstStep.Unit, RestartRule.None));

    /// <summary>Latif and Al-Baali (2022), Algorithm 2.2: <c>cg-bfgs</c> with a standard Wolfe search.</summary>
    public static Preset LatifAlBaaliWolfe { get; } =
        new(new CgBfgs(), Published(1e-6, Wolfe(0.01, 0.5, strong: false), FirstStep.Unit, RestartRule.None));

    private static WolfeSearch Wolfe(double c1, double c2, bool strong) => new(c1, c2, strong, approximate: false);

    private static MinimizeOptions Published(
        double tolerance,
        LineSearch search,
        FirstStep firstStep,
        RestartRule restart
    ) =>
        new()
        {
            GradientTolerance = tolerance,
            Norm = NormKind.Euclidean,
            MaxIterations = 10_000,
            LineSearch = search,
            FirstStep = firstStep,
            Restart = restart,
        };
}
