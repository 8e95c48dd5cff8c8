using HpcCG.LinearAlgebra;
using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>Hosts a generated objective, choosing the mode of each pass.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class KernelHost<TObjective, TKernels> : ObjectiveHost<TObjective>
    where TKernels : struct, IKernels<TObjective>
{
    private TKernels kernels;

    public KernelHost(TObjective objective) => kernels.Owner = objective;

    internal override ObjectiveShape Shape => TKernels.Shape;

    internal override bool IsGenerated => true;

    internal override void Bind(TObjective objective)
    {
        // The kernels also hold objects that the last pass handed to its sweeps.
        kernels = default;
        kernels.Owner = objective;
    }

    internal override double CostOfGradient(Pass pass) =>
        (Costs.Operation * pass.Work) + (TKernels.Shape.IsVectorised ? 0 : Costs.TapedValue * pass.TapeLength);

    internal override bool MayRead(Pass pass, ReadOnlySpan<double> memory) =>
        !TKernels.Shape.ListsItsData || kernels.Reads(pass, memory);

    internal override bool MendTies(Pass pass, Box box) => TieGradient.Mend(ref kernels, pass, box);

    internal override bool TryBind(object objective)
    {
        // Exactly this type, since a derived one may have kernels of its own.
        bool fits = objective.GetType() == typeof(TObjective);
        kernels.Owner = fits ? (TObjective)objective : default!;
        return fits;
    }

    internal override double UserValue(ReadOnlySpan<double> x)
    {
        if (!TKernels.Shape.WritesData)
        {
            return kernels.UserValue(x);
        }

        lock (WrittenDataCheck.Gate)
        {
            return kernels.UserValue(x);
        }
    }

    internal override void CheckWrittenData(Pass pass, Box box) => WrittenDataCheck.Run(ref kernels, pass, box);

    [MethodImpl(AggressiveOptimization)]
    internal override double Value(Pass pass)
    {
        // With no closed form, the value is that of the user's method, which may need the lock.
        double value = TKernels.Shape.IsVectorised ? kernels.Value<Plain>(pass) : UserValue(pass.X);
        return pass.Faults.MustEvaluateOriginal(TKernels.Shape) ? kernels.UserValue(pass.X) : value;
    }

    [MethodImpl(AggressiveOptimization)]
    internal override double Gradient(Pass pass) => pass.PlainGradient(ref kernels);

    [MethodImpl(AggressiveOptimization)]
    internal override double ValueOnLine(Pass pass, out bool hadFault)
    {
        double value = TKernels.Shape.IsFused ? kernels.Value<OnLine>(pass) : double.NaN;
        hadFault = pass.Faults.MustEvaluateOriginal(TKernels.Shape);
        return value;
    }

    [MethodImpl(AggressiveOptimization)]
    internal override double GradientOnLine(
        Pass pass,
        FormulaNeeds needs,
        out GradientProducts products,
        out bool hadFault
    )
    {
        (double value, products) = !TKernels.Shape.IsFused
            ? default
            : needs switch
            {
                FormulaNeeds.Nothing => (kernels.Gradient<WithGG>(pass), pass.FusedGradient.MeasureRest<WithGG>()),
                FormulaNeeds.GY => (kernels.Gradient<WithGY>(pass), pass.FusedGradient.MeasureRest<WithGY>()),
                _ => (kernels.Gradient<WithYY>(pass), pass.FusedGradient.MeasureRest<WithYY>()),
            };
        hadFault = pass.Faults.MustEvaluateOriginal(TKernels.Shape);
        return value;
    }

    [MethodImpl(AggressiveOptimization)]
    internal override void Taylor(Pass pass)
    {
        if (pass.FusedUpdate.Update.HasThirdTerm)
        {
            kernels.Taylor<WithThirdTerm>(pass);
        }
        else
        {
            kernels.Taylor<Plain>(pass);
        }
    }

    internal override void Hessian(Pass pass) => kernels.Hessian<Plain>(pass);

    internal override void HessianProduct(Pass pass) => kernels.HessianProduct<Plain>(pass);

    internal override (double Squares, double Others) GaussNewtonProduct(Pass pass)
    {
        kernels.GaussNewtonProduct<Plain>(pass, out double squares, out double others);
        return (squares, others);
    }

    internal override double Jacobian(Pass pass) => kernels.Jacobian(pass);

    internal override void HessianEntries(Pass pass, HessianSink hessian) =>
        kernels.HessianEntries<Plain>(pass, hessian);

    internal override void Constrain(ReadOnlySpan<double> x, Constraints c)
    {
        if (!TKernels.Shape.WritesData)
        {
            kernels.Constrain(x, c);
            return;
        }

        lock (WrittenDataCheck.Gate)
        {
            kernels.Constrain(x, c);
        }
    }

    internal override bool Lagrangian(Pass pass, LagrangianGoal goal) => kernels.Lagrangian(pass, goal);
}
