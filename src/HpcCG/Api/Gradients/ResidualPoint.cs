using HpcCG.Arguments;

namespace HpcCG.Gradients;

/// <summary>The residuals of a delegate at one point, and their Jacobian. It keeps its memory from one point to the next.</summary>
internal sealed class ResidualPoint
{
    private readonly ResidualDifferences differences = new();
    private double[] x = [];
    private double[] residuals = [];
    private double[] jacobian = [];
    private double value;
    private bool hasValue;
    private bool hasJacobian;

    public ReadOnlySpan<double> Residuals => residuals;

    /// <summary>The derivatives of one residual.</summary>
    public ReadOnlySpan<double> Row(int residual) => jacobian.AsSpan(residual * x.Length, x.Length);

    /// <summary>For a new solve, whose data may differ.</summary>
    public void Forget() => hasValue = false;

    /// <summary>The sum of the squares.</summary>
    public double Evaluate(ResidualObjective objective, ReadOnlySpan<double> at)
    {
        if (hasValue && at.SequenceEqual(x))
        {
            return value;
        }

        (hasValue, hasJacobian) = (false, false);
        Array.Resize(ref x, at.Length);
        Array.Resize(ref residuals, objective.Count);
        at.CopyTo(x);

        // A residual that the delegate never writes then shows at once.
        residuals.AsSpan().Fill(double.NaN);
        objective.Function(x, residuals);
        (value, hasValue) = (ResidualDifferences.SumOfSquares(residuals), true);
        return value;
    }

    /// <summary>The same, and takes the Jacobian if that is finite.</summary>
    public double Differentiate(
        ResidualObjective objective,
        ReadOnlySpan<double> at,
        (double[]? Lower, double[]? Upper) bounds
    )
    {
        Evaluate(objective, at);
        if (hasJacobian)
        {
            return value;
        }

        Array.Resize(ref jacobian, SizeOfJacobian());
        jacobian.AsSpan().Fill(double.IsFinite(value) ? 0 : double.NaN);
        if (double.IsFinite(value) && objective.Jacobian is { } given)
        {
            given(x, jacobian);
        }
        else if (double.IsFinite(value))
        {
            differences.Fill(objective.Function, x, residuals, bounds, jacobian);
        }

        hasJacobian = true;
        return value;
    }

    /// <summary>Twice J'r.</summary>
    public void WriteGradient(Span<double> gradient)
    {
        gradient.Clear();
        for (int i = 0; i < residuals.Length; i++)
        {
            ReadOnlySpan<double> row = Row(i);
            for (int j = 0; j < row.Length; j++)
            {
                gradient[j] += 2 * residuals[i] * row[j];
            }
        }
    }

    /// <summary>The squared norm of J times a direction.</summary>
    public double SquaredChange(ReadOnlySpan<double> direction)
    {
        double sum = 0;
        for (int i = 0; i < residuals.Length; i++)
        {
            ReadOnlySpan<double> row = Row(i);
            double change = 0;
            for (int j = 0; j < row.Length; j++)
            {
                change += row[j] * direction[j];
            }

            sum += change * change;
        }

        return sum;
    }

    private int SizeOfJacobian() =>
        (long)residuals.Length * x.Length <= Array.MaxLength
            ? residuals.Length * x.Length
            : throw Require.Bad(
                "residuals",
                $"A Jacobian of {residuals.Length} residuals by {x.Length} variables is too large for an array. Write the fit as an [Objective]."
            );
}
