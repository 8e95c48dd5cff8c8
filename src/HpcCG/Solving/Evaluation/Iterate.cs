using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>The numbers that describe the current point, and the step that led to it.</summary>
internal sealed class Iterate(NormKind normKind)
{
    public StepProducts Step;

    public double Value => Step.F;

    public double LargestGradient { get; private set; }

    /// <summary>The norm of the gradient, of the kind that the options ask for.</summary>
    public double Norm { get; private set; }

    public bool IsFinite => double.IsFinite(Value) && double.IsFinite(Norm);

    public void Reset(int dimension)
    {
        Step = new StepProducts { F = double.NaN, Dimension = dimension };
        Norm = double.NaN;
    }

    /// <summary>Moves on to a trial, along a direction with this slope and squared length.</summary>
    public void Advance(in Trial trial, double slope, double directionNormSquared)
    {
        Step.PreviousF = Step.F;
        Step.PP = Step.GG;
        Step.PD = slope;
        Step.DD = directionNormSquared;
        Step.Alpha = trial.Point.Step;
        Step.GY = trial.Products.GY;
        Step.YY = trial.Products.YY;
        Step.GD = trial.Point.Slope;
        Step.Iteration++;
        Measure(trial.Point.Value, trial.Products);
    }

    public void Measure(double value, in GradientProducts products)
    {
        Step.F = value;
        Step.GG = products.GG;
        LargestGradient = products.Largest;

        // The sum of squares can overflow or underflow where the largest element does not.
        Norm =
            double.IsNaN(products.GG) ? double.NaN
            : normKind == NormKind.Maximum || double.IsInfinity(products.GG) ? products.Largest
            : Math.Max(products.Largest, Math.Sqrt(products.GG));
    }
}
