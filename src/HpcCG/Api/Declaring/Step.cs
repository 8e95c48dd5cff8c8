namespace HpcCG;

/// <summary>What a formula knows of the step just taken. Build one with an initialiser to test a formula on small vectors.</summary>
public readonly struct Step
{
    /// <summary>The new gradient.</summary>
    public Vec G { get; init; }

    /// <summary>The gradient before the step.</summary>
    public Vec PreviousG { get; init; }

    /// <summary>The direction of the step.</summary>
    public Vec D { get; init; }

    /// <summary>The step, <c>Alpha * D</c>.</summary>
    public Vec S => Alpha * D;

    /// <summary>The change in the gradient, <c>G - PreviousG</c>.</summary>
    public Vec Y => G - PreviousG;

    /// <summary>The step length.</summary>
    public double Alpha { get; init; }

    /// <summary>The new value.</summary>
    public double F { get; init; }

    /// <summary>The value before the step.</summary>
    public double PreviousF { get; init; }

    /// <summary>The number of steps taken, this one included.</summary>
    public int Iteration { get; init; }

    /// <summary>The number of variables.</summary>
    public int Dimension => G.ToArray().Length;
}
