using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>An objective as the solver calls it. It is kept between solves, so that a struct is never boxed.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract unsafe class ObjectiveHost
{
    private protected ObjectiveHost() => IsCollectible = GetType().IsCollectible;

    /// <summary>The solve's bounds, which finite differences must keep within.</summary>
    internal (double[]? Lower, double[]? Upper) Bounds { get; set; }

    /// <summary>Those of its variables, if they have any.</summary>
    internal IReadOnlyList<string>? Names { get; set; }

    internal virtual ObjectiveShape Shape => default;

    internal virtual bool IsGenerated => false;

    /// <summary>Whether the value alone costs less than the value and gradient.</summary>
    internal virtual bool HasValue => true;

    /// <summary>Whether other processes take part in its passes, so that this one may not change course alone.</summary>
    internal virtual bool IsCollective => false;

    /// <summary>Whether keeping it would keep an assembly from being unloaded.</summary>
    internal bool IsCollectible { get; }

    /// <summary>The counted cost of the gradient that the pass has just taken. Zero for one written by hand.</summary>
    internal virtual double CostOfGradient(Pass pass) => 0;

    /// <summary>Whether the objective may read this memory as data.</summary>
    internal virtual bool MayRead(Pass pass, ReadOnlySpan<double> memory) => true;

    /// <summary>Corrects the gradient that has just met a tie, and tells whether it had to.</summary>
    internal virtual bool MendTies(Pass pass, Box box) => false;

    /// <summary>Throws if the kernels read, around the pass's point, what the user's method has written.</summary>
    internal virtual void CheckWrittenData(Pass pass, Box box) => throw new NotSupportedException();

    /// <summary>Takes another objective, if it is of the right type.</summary>
    internal abstract bool TryBind(object objective);

    /// <summary>Lets go of the user's data.</summary>
    internal abstract void Release();

    /// <summary>The value at the pass's stored point.</summary>
    internal abstract double Value(Pass pass);

    /// <summary>The value and gradient at the pass's stored point.</summary>
    internal abstract double Gradient(Pass pass);

    /// <summary>For a fused objective, the value at x + alpha d.</summary>
    internal virtual double ValueOnLine(Pass pass, out bool hadFault) => throw new NotSupportedException();

    /// <summary>For a fused objective, the value, gradient and products at x + alpha d.</summary>
    internal virtual double GradientOnLine(
        Pass pass,
        FormulaNeeds needs,
        out GradientProducts products,
        out bool hadFault
    ) => throw new NotSupportedException();

    internal virtual double UserValue(ReadOnlySpan<double> x) => throw new NotSupportedException();

    internal virtual void Taylor(Pass pass) => throw new NotSupportedException();

    internal virtual void Hessian(Pass pass) => throw new NotSupportedException();

    internal virtual void HessianProduct(Pass pass) => throw new NotSupportedException();

    internal virtual (double Squares, double Others) GaussNewtonProduct(Pass pass) => throw new NotSupportedException();

    internal virtual double Jacobian(Pass pass) => throw new NotSupportedException();

    internal virtual void HessianEntries(Pass pass, HessianSink hessian) => throw new NotSupportedException();

    internal virtual void Constrain(ReadOnlySpan<double> x, Constraints c) => throw new NotSupportedException();

    internal virtual bool Lagrangian(Pass pass, LagrangianGoal goal) => throw new NotSupportedException();
}

[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ObjectiveHost<TObjective> : ObjectiveHost
{
    private protected ObjectiveHost() { }

    internal abstract void Bind(TObjective objective);

    internal override void Release()
    {
        Bounds = default;
        Bind(default!);
    }
}
