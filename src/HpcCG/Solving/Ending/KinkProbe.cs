using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Ending;

/// <summary>Looks for a jump in the gradient at the current point. It overwrites the direction.</summary>
internal readonly unsafe struct KinkProbe(SolveContext context, SolverLine line)
{
    /// <summary>As a fraction of each variable: beyond where a search leaves x, and too short for curvature to look like a jump.</summary>
    private const double RelativeStep = 1e-8;

    /// <summary>Across a kink, the slope changes by at least this many times what it does over as long a step beside it.</summary>
    private const double Jump = 10;

    /// <summary>Whether the slopes at four evenly spaced points jump between the middle two.</summary>
    public static bool IsJump(double first, double second, double third, double fourth) =>
        third - second > Jump * Math.Max(Math.Abs(second - first), Math.Abs(fourth - third));

    /// <summary>A kink at zero leaves its variable with no size of its own, so a second look gives each that of the largest.</summary>
    public bool Finds(out int variable)
    {
        context.Engine.MoveToAcceptedPoint();
        double largest = context.Engine.Largest(context.Engine.X);
        return Finds(leastSize: 0, out variable) || Finds(Math.Max(largest, context.Variables.StartSize), out variable);
    }

    private bool Finds(double leastSize, out int variable)
    {
        WriteDirection(leastSize);

        (double first, double fourth) = (SlopeAt(-3), SlopeAt(3));
        double second = SlopeAt(-1);
        (int behind, double changeBehind) = LargestChange();
        double third = SlopeAt(1);
        (int ahead, double changeAhead) = LargestChange();
        variable = context.Variables.Ranks.Claim(
            changeAhead > changeBehind ? ahead : behind,
            Math.Max(changeAhead, changeBehind)
        );
        return IsJump(first, second, third, fourth);
    }

    private void WriteDirection(double leastSize)
    {
        (Box box, Engine engine) = (context.Variables.Box, context.Engine);
        for (int i = 0; i < context.Variables.Length; i++)
        {
            double x = engine.X[i];
            double move = RelativeStep * Math.Max(Math.Abs(x), leastSize) * context.Variables.JitterAt(i);
            bool hasRoom = box.Reflect(x, 3 * move, i) == 3 * move && box.Reflect(x, -3 * move, i) == -3 * move;
            engine.D[i] = hasRoom ? move : 0;
        }
    }

    private double SlopeAt(double step)
    {
        GradientProducts products = default;
        return line.TryCountEvaluation() && double.IsFinite(context.Engine.Evaluate(step, out products))
            ? products.GD
            : double.NaN;
    }

    /// <summary>The variable whose slope, times its step, the last probe changed most.</summary>
    private (int Variable, double Change) LargestChange()
    {
        Engine engine = context.Engine;
        (int Variable, double Change) largest = default;
        for (int i = 0; i < context.Variables.Length; i++)
        {
            double change = Math.Abs((engine.Previous[i] - engine.G[i]) * engine.D[i]);
            largest = change > largest.Change ? (i, change) : largest;
        }

        return largest;
    }
}
