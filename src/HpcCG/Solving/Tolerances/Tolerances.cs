namespace HpcCG;

/// <summary>
/// The thresholds by which a solve, alone or in a batch, tells progress from rounding and judges a point. Most are fractions
/// of |f| or of the stiffness: the largest H[i, i] x[i]^2, which is how far f moves when a variable moves by its own size.
/// </summary>
internal static class Tolerances
{
    /// <summary>About half a unit in the last place of a double.</summary>
    public const double Rounding = 1e-16;

    /// <summary>A gradient of this norm prompts the test of accuracy. It settles nothing, since a gradient has units.</summary>
    public const double SmallGradient = 1e-6;

    /// <summary>How much further the gradient must fall before a rejected point is followed by another test.</summary>
    public const double FallBeforeRetest = 1e-2;

    /// <summary>A gradient this far below the start's has lost all but a few of its digits, and may be mere rounding.</summary>
    public const double VanishedGradient = 1e-12;

    /// <summary>A method that is stuck with a gradient this far below the start's has done what it can.</summary>
    public const double SpentGradient = 1e-9;

    /// <summary>With a gradient this far below the start's, a failed search is put down to rounding and not to a kink.</summary>
    public const double ReducedGradient = 1e-4;

    /// <summary>An f this far below the start's is zero. A minimum at infinity, as that of exp(-x), is never reached by x.</summary>
    public const double VanishedValue = 1e-40;

    /// <summary>Generated code gives this much, or more, for the slope of a root at zero.</summary>
    public const double InfiniteSlope = 1e150;

    /// <summary>A variable is accurate when a Newton step would move it by this fraction: about the root of the rounding of f.</summary>
    public const double AccurateStep = 1e-7;

    /// <summary>The same among many variables, where each further digit costs many iterations.</summary>
    public const double AccurateStepAmongMany = 1e-6;

    /// <summary>The residual of a Newton step, as a fraction of x, that rules out a large error up to a condition number of ten billion.</summary>
    public const double ClearedResidual = 1e-12;

    /// <summary>A Newton step this long, where the diagonal saw a hundredth of it, shows a problem to be ill-conditioned.</summary>
    public const double MisleadingStep = 1e-4;

    /// <summary>The residual to reach in such a problem: all that rounding allows.</summary>
    public const double ClearedResidualOnceMisled = 1e-15;

    /// <summary>A step that leaves five digits, which will do once the method can get no further.</summary>
    public const double CloseStep = 1e-5;

    /// <summary>A variable that changes f by less than this fraction, over its own size, has no effect.</summary>
    public const double NoEffect = 1e-13;

    /// <summary>A fall of this fraction of f, shared among the variables, is far below its last place.</summary>
    public const double NegligibleFall = 1e-18;

    /// <summary>A fall of this fraction of f leaves nine digits of it, which excuses a variable that is small by chance.</summary>
    public const double SlightFall = 1e-9;

    /// <summary>A fall of this fraction of f can be lost in the rounding of a long sum.</summary>
    public const double HiddenFall = 1e-12;

    /// <summary>A fall of this fraction of the stiffness is that of the thirteenth digit of x. It serves where f is zero.</summary>
    public const double StiffnessFall = 1e-24;

    /// <summary>A change of this fraction of f is taken for rounding: some hundreds of units in the last place.</summary>
    public const double ValueNoise = 1e-13;

    /// <summary>The same once a search has failed, since f may be a difference of far larger terms.</summary>
    public const double DistrustedValueNoise = 1e-9;

    /// <summary>The rounding of a residual or a term, as a fraction of the numbers that it is a difference of.</summary>
    public const double TermRounding = 1e-14;

    /// <summary>What such roundings leave of a sum of squares that should be zero, as a fraction of the stiffness.</summary>
    public const double TermRoundingSquared = 1e-28;

    /// <summary>A change of this many times the noise is real.</summary>
    public const double ClearOfNoise = 1e3;

    /// <summary>The fraction by which f must fall for a step to count as progress: some tens of units in the last place.</summary>
    public const double LeastGain = 4e-15;

    /// <summary>The same for a search that missed its conditions at a small gradient. Such steps can creep on for ever.</summary>
    public const double LeastGainAfterMiss = 1e-3;

    /// <summary>The same among kinks, where a method can zigzag for ever.</summary>
    public const double LeastGainAmongKinks = 1e-7;

    /// <summary>Beside a pole, the gradient is at least this many times the start's.</summary>
    public const double PoleGradient = 1e6;

    /// <summary>There, this fraction of x changes f by as much as the whole solve has.</summary>
    public const double PoleDistance = 1e-6;

    /// <summary>The fraction by which f must fall from one test of accuracy to the next, for the tests to be getting anywhere.</summary>
    public const double FruitfulFall = 1e-4;

    /// <summary>With a unit diagonal, the least pivot that forward differences can tell from zero.</summary>
    public const double LeastForwardPivot = 1e-4;

    /// <summary>The same for central differences, and for a generated matrix.</summary>
    public const double LeastPivot = 1e-10;

    /// <summary>An x that is all this far below the start is heading for the origin.</summary>
    public const double VanishedPoint = 1e-4;

    /// <summary>A variable this far below the start may be heading for zero.</summary>
    public const double VanishingSize = 1e-2;

    /// <summary>It is taken to be so while its step is still this fraction of it, as it never gets any digits right.</summary>
    public const double VanishingStep = 1e-3;

    /// <summary>A difference of gradients resolves the curvature once its step changes f by this fraction of the stiffness.</summary>
    public const double ProbedStiffness = 1e-20;
}
