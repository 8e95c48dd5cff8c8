namespace HpcCG.CompilerServices;

/// <summary>A formula that the generator has reduced to arithmetic on dot products.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IFormula : IMethod
{
    FormulaNeeds Needs { get; }

    Coefficients Combine(in StepProducts step);
}

/// <summary>The products that the gradient pass must take beyond those that every solve needs.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum FormulaNeeds
{
    Nothing,
    GY,
    GYAndYY,
}

/// <summary>A direction, as a combination of the step's vectors.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Coefficients(double g, double previousG, double d, double y)
{
    public double G => g;

    public double PreviousG => previousG;

    public double D => d;

    public double Y => y;

    internal bool IsFinite => double.IsFinite(g + previousG + d + y);

    public static InvalidOperationException Refusal(string formula) =>
        new($"The formula '{formula}' reached a throw. To restart from the gradient instead, return NaN.");
}

/// <summary>The dot products of the step just taken. P is the previous gradient.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct StepProducts
{
    public double GG { get; internal set; }

    public double GY { get; internal set; }

    public double YY { get; internal set; }

    public double GD { get; internal set; }

    public double PP { get; internal set; }

    public double PD { get; internal set; }

    public double DD { get; internal set; }

    public double Alpha { get; internal set; }

    public double F { get; internal set; }

    public double PreviousF { get; internal set; }

    public int Iteration { get; internal set; }

    public int Dimension { get; internal set; }

    public readonly double GP => GG - GY;

    public readonly double PY => GY - YY;

    public readonly double DY => GD - PD;

    /// <summary>How far f departs from a quadratic over the step, by the measure of Dai and Kou (2013). Zero within rounding.</summary>
    internal readonly double DepartureFromQuadratic
    {
        get
        {
            double trapezoid = 0.5 * Alpha * (GD + PD);
            return Math.Max(0, Math.Abs(F - PreviousF - trapezoid) - (1e-14 * Math.Abs(F))) / Math.Abs(trapezoid);
        }
    }
}
