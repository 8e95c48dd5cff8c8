using HpcCG.CompilerServices;
using HpcCG.Mpi.Communication;
using HpcCG.Mpi.Hosting;
using HpcCG.Vectors;

namespace HpcCG.Mpi.Sums;

/// <summary>
/// Every rank holds all of x, and each pass ends in one all-reduce. The ranks then run the same solver on the same
/// numbers, so they stay together with no more communication.
/// </summary>
internal sealed unsafe class SummedHost(Lockstep lockstep, IObjective objective) : CollectiveHost(lockstep, objective)
{
    private SummedHessian? hessian;

    // The whole cost, so that the default method chooses as it would in one process.
    internal override double CostOfGradient(Pass pass) => IsGenerated ? Lockstep.Sum(Own.CostOfGradient(pass)) : 0;

    internal override double Value(Pass pass) => Lockstep.Sum(OwnValue(pass));

    internal override double UserValue(ReadOnlySpan<double> x) => SumOfUserValues(x);

    internal override void CheckWrittenData(Pass pass, Box box) =>
        RunOwn((pass, box), static (own, s) => own.CheckWrittenData(s.pass, s.box));

    internal override double Gradient(Pass pass)
    {
        Own.Bounds = Bounds;
        Span<double> sums = [OwnGradient(pass), pass.Ties];
        NonFinite.Note(double.IsFinite(sums[0]) && Hardware.MagnitudeOf(pass.Target, pass.Length).IsFinite);
        Lockstep.SumVector(pass.Gradient, sums);
        pass.Ties = sums[1];
        return sums[0];
    }

    internal override bool MendTies(Pass pass, Box box)
    {
        double mended = MendOwnTies(pass, box) ? 1 : 0;
        Lockstep.SumVector(pass.Gradient, new Span<double>(ref mended));
        return mended > 0;
    }

    internal override void Taylor(Pass pass)
    {
        // Inside a sweep, the update's sums would be rounded in an order that depends on this rank's data.
        pass.FinishUpdate();
        RunOwn(pass, static (own, pass) => own.Taylor(pass));
        Lockstep.Combine(pass.Taylor, []);
    }

    internal override void Hessian(Pass pass)
    {
        RunOwn(pass, static (own, pass) => own.Hessian(pass));
        for (int band = 0; band < pass.BandCount; band++)
        {
            Lockstep.SumVector(new Span<double>(pass.Target + (band * pass.BandStride), pass.Length));
        }
    }

    internal override void HessianProduct(Pass pass)
    {
        RunOwn(pass, static (own, pass) => own.HessianProduct(pass));
        Span<double> ties = [pass.Ties];
        Lockstep.SumVector(pass.Gradient, ties);
        pass.Ties = ties[0];
    }

    internal override (double Squares, double Others) GaussNewtonProduct(Pass pass)
    {
        (double squares, double others) = Lockstep.Guard(
            Source,
            (Own, pass),
            static s => s.Own.GaussNewtonProduct(s.pass)
        );
        Span<double> sums = [squares, others];
        Lockstep.SumVector(pass.Gradient, sums);
        return (sums[0], sums[1]);
    }

    internal override void HessianEntries(Pass pass, HessianSink sink)
    {
        hessian ??= new SummedHessian(Lockstep);
        LinearAlgebra.MatrixBuilder target = sink.Builder;
        sink.Open(hessian.BuilderFor(target), pass.Length, isExact: sink.ResidualShare != 0);
        RunOwn((pass, sink), static (own, s) => own.HessianEntries(s.pass, s.sink));
        sink.Flush();
        hessian.Complete(target, pass.Length);
    }
}
