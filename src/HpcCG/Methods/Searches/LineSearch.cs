namespace HpcCG;

/// <summary>Chooses a step length along a direction. Derive from it to supply your own, and keep no state in it: solves share it.</summary>
public abstract class LineSearch
{
    /// <summary>The first step to try when the options name none.</summary>
    public virtual FirstStep DefaultFirstStep => FirstStep.Automatic;

    /// <summary>Finds a step.</summary>
    /// <param name="line">The objective along the direction, which is downhill at its origin.</param>
    /// <param name="firstStep">A positive step to try first.</param>
    /// <returns>The accepted step, or NaN if there is none.</returns>
    public abstract double Search(Line line, double firstStep);
}

/// <summary>A point on a line. Its value and slope are NaN where the objective or its gradient is not finite.</summary>
/// <param name="Step">The distance from the origin, in multiples of the direction.</param>
/// <param name="Value">The objective there.</param>
/// <param name="Slope">Its derivative by the step.</param>
public readonly record struct LinePoint(double Step, double Value, double Slope);

/// <summary>An objective as a function of one variable.</summary>
public abstract class Line
{
    /// <summary>The point at step 0.</summary>
    public LinePoint Origin { get; protected set; }

    /// <summary>d.d.</summary>
    public double DirectionNormSquared { get; protected set; } = 1;

    /// <summary>g.g at the origin.</summary>
    public double GradientNormSquared { get; protected set; } = 1;

    /// <summary>The size of a change in the value that may be mere rounding.</summary>
    public double ValueNoise { get; protected set; }

    /// <summary>Whether the solve is ending. Evaluations then give NaN, and the search should return.</summary>
    public virtual bool MustStop => false;

    /// <summary>The value at the start of the solve, which no step may exceed even by rounding.</summary>
    internal double Ceiling { get; private protected set; } = double.PositiveInfinity;

    /// <summary>Whether the line bends along bounds or f has kinks, so that its slope can jump past zero.</summary>
    internal bool HasKinks { get; private protected set; }

    internal bool IsFirstStepGuess { get; set; }

    /// <summary>A step that is accepted if f is still falling there, rather than being lengthened.</summary>
    internal double LongestStep { get; set; } = double.PositiveInfinity;

    /// <summary>The value and slope at a positive step.</summary>
    public abstract LinePoint At(double step);

    /// <summary>The value alone, which costs less.</summary>
    public virtual double ValueAt(double step) => At(step).Value;
}
