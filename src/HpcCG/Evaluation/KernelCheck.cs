using HpcCG.Arguments;

namespace HpcCG.Evaluation;

/// <summary>Compares generated kernels with the user's own method at the current point. It overwrites the direction.</summary>
internal readonly unsafe struct KernelCheck(Engine engine)
{
    private const double RelativeStep = 1e-6;
    private const string Advice =
        "Value must be pure: check that nothing it calls has an effect, and that its data do not change. If it is, this is a bug in HpcCG; please report it.";

    /// <summary>How they differ beyond rounding, in words, or null.</summary>
    public string? FindDisagreement(double generated)
    {
        WriteDirection();
        double own = engine.UserValue(0);
        if (!double.IsFinite(own) || !double.IsFinite(generated))
        {
            return double.IsFinite(own) == double.IsFinite(generated) ? null : Describe("value", generated, own);
        }

        double ahead = ChangeAt(1, own);
        double rounding =
            (engine.Shape.RoundsToSingle ? 1e-3 * (Math.Abs(own) + 1) : 1e-9 * Math.Abs(own))
            + (double.IsFinite(ahead) ? Math.Abs(ahead) : 0);
        if (Math.Abs(generated - own) > rounding)
        {
            return Describe("value", generated, own);
        }

        return
            !engine.Shape.RoundsToSingle
            && SmoothSlope(own, ahead) is { } slope
            && Math.Abs(slope - engine.DirectionProducts.GD) > 0.05 * Math.Abs(slope)
            ? Describe("slope along a test direction", engine.DirectionProducts.GD / RelativeStep, slope / RelativeStep)
            : null;
    }

    private static string Describe(string quantity, double generated, double own) =>
        Require.Text(
            $"The generated kernels give {generated:R} for the {quantity}, but the objective's Value gives {own:R}. {Advice}"
        );

    /// <summary>The change in f over one step, where both sides and two lengths agree on it: so not at a kink, nor in noise.</summary>
    private double? SmoothSlope(double own, double ahead)
    {
        bool Agrees(double other) => Math.Abs(other - ahead) <= 1e-3 * Math.Abs(ahead);
        bool isSmooth =
            Math.Abs(ahead) > 1e-11 * Math.Abs(own) && Agrees(-ChangeAt(-1, own)) && Agrees(ChangeAt(0.13, own) / 0.13);
        return isSmooth ? ahead : null;
    }

    private double ChangeAt(double step, double own)
    {
        try
        {
            return engine.UserValue(step) - own;
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // The solve might never have gone there.
            return double.NaN;
        }
    }

    private void WriteDirection()
    {
        engine.MoveToAcceptedPoint();
        double* x = engine.X;
        for (int i = 0; i < engine.Length; i++)
        {
            double move = RelativeStep * engine.JitterAt(i) * (x[i] == 0 ? 1 : Math.Abs(x[i]));
            bool hasRoom = engine.Box.Reflect(x[i], move, i) == move && engine.Box.Reflect(x[i], -move, i) == -move;
            engine.D[i] = hasRoom ? move : 0;
        }

        engine.MeasureDirection();
    }
}
