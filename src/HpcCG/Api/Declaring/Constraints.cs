namespace HpcCG;

/// <summary>What a constraint asks of its left side less its right.</summary>
internal enum Sense : sbyte
{
    AtMost = -1,
    Equal = 0,
    AtLeast = 1,
}

/// <summary>Where the user's code gives a constraint.</summary>
internal readonly record struct ConstraintSite(string Left, Sense Sense, string Right, string File, int Line);

/// <summary>
/// Takes the constraints of an objective's method <c>Constrain</c>. Pass each method its two sides alone: the compiler
/// fills in the other arguments, so that a message can name the constraint.
/// </summary>
public sealed class Constraints
{
    private double[] values = [];
    private Sense[] senses = [];
    private int count;
    private int named = -1;

    internal Constraints() { }

    /// <summary>The left side less the right, for each.</summary>
    internal ReadOnlySpan<double> Values => values.AsSpan(0, count);

    internal ReadOnlySpan<Sense> Senses => senses.AsSpan(0, count);

    internal List<(int Constraint, int Variable, double Slope)> Slopes { get; } = [];

    /// <summary>That of the constraint that <see cref="Clear"/> asked for.</summary>
    internal ConstraintSite Site { get; private set; }

    internal long Bytes => (9L * values.Length) + (16L * Slopes.Capacity);

#pragma warning disable CS1573 // The compiler supplies the others.
    /// <summary>Requires that the two sides be equal.</summary>
    /// <param name="left">Either side may depend on x.</param>
    /// <param name="right">The other side.</param>
    public void Equal(
        double left,
        double right,
        [CallerArgumentExpression(nameof(left))] string leftText = "",
        [CallerArgumentExpression(nameof(right))] string rightText = "",
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    ) => Add(left - right, new(leftText, Sense.Equal, rightText, file, line));

    /// <summary>Requires that the left side be at least the right.</summary>
    /// <inheritdoc cref="Equal"/>
    public void AtLeast(
        double left,
        double right,
        [CallerArgumentExpression(nameof(left))] string leftText = "",
        [CallerArgumentExpression(nameof(right))] string rightText = "",
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    ) => Add(left - right, new(leftText, Sense.AtLeast, rightText, file, line));

    /// <summary>Requires that the left side be at most the right.</summary>
    /// <inheritdoc cref="Equal"/>
    public void AtMost(
        double left,
        double right,
        [CallerArgumentExpression(nameof(left))] string leftText = "",
        [CallerArgumentExpression(nameof(right))] string rightText = "",
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    ) => Add(left - right, new(leftText, Sense.AtMost, rightText, file, line));
#pragma warning restore CS1573

    /// <summary>
    /// For an objective that is written by hand: adds to the slope of the last constraint's left side less its right.
    /// A constraint that is given no slope at all is differenced. The generator ignores these calls.
    /// </summary>
    /// <param name="variable">The index in x.</param>
    /// <param name="slope">The derivative by that variable.</param>
    /// <exception cref="InvalidOperationException">No constraint has been given yet.</exception>
    public void Slope(int variable, double slope) =>
        Slopes.Add(
            count > 0
                ? (count - 1, variable, slope)
                : throw new InvalidOperationException("Slope must follow the constraint that it belongs to.")
        );

    /// <summary>By how much a constraint fails, given its left side less its right.</summary>
    [MethodImpl(AggressiveInlining)]
    internal static double ViolationOf(double value, Sense sense) =>
        sense == Sense.Equal ? Math.Abs(value) : Math.Max(-(int)sense * value, 0);

    /// <param name="toName">The number of a constraint whose site is wanted.</param>
    internal void Clear(int toName = -1)
    {
        (count, named) = (0, toName);
        Slopes.Clear();
    }

    [MethodImpl(AggressiveInlining)]
    private void Add(double value, in ConstraintSite site)
    {
        if (count == values.Length)
        {
            Grow();
        }

        if (count == named)
        {
            Site = site;
        }

        values[count] = value;
        senses[count++] = site.Sense;
    }

    private void Grow()
    {
        int capacity = checked((2 * count) + 16);
        Array.Resize(ref values, capacity);
        Array.Resize(ref senses, capacity);
    }
}
