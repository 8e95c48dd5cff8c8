using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;
using HpcCG.Mpi.Communication;
using HpcCG.Mpi.Hosting;
using HpcCG.Vectors;

namespace HpcCG.Mpi.Partitions;

/// <summary>
/// The solver sees this rank's own variables, and the objective sees the same memory with the ghosts after them.
/// A gradient's value and a Taylor series are only this rank's share: the engine adds them up with the pass's other sums.
/// </summary>
internal sealed unsafe class PartitionedHost : CollectiveHost, IPartitioning
{
    private readonly Layout layout;
    private readonly Halo halo;
    private readonly Pass ghosted = new();
    private readonly Box ghostedBox;
    private DiagonalBlock? block;
    private bool isGradientUnmeasured;

    public PartitionedHost(Lockstep lockstep, IObjective objective, Layout layout, Halo halo, MinimizeOptions options)
        : base(lockstep, objective)
    {
        this.layout = layout;
        this.halo = halo;
        ghosted.Begin(layout.Owned + halo.Ghosts, options.Threads);

        // Its bands then lie as far apart as the solver's.
        ghosted.Margin = new Ranks(this).Margin - halo.Ghosts;
        if (options.HasBounds)
        {
            double[] lower = WithGhosts(options.Lower, double.NegativeInfinity);
            double[] upper = WithGhosts(options.Upper, double.PositiveInfinity);
            Own.Bounds = (lower, upper);
            ghostedBox = new Box(AddressOf(lower), AddressOf(upper));
        }
    }

    public int Size => Lockstep.Communicator.Size;

    public long Dimension => layout.Dimension;

    public long First => layout.First;

    public int Ghosts => halo.Ghosts;

    public override int ThreadsUsed => ghosted.Scheduler.ThreadsUsed;

    public void Combine(Span<double> sums, Span<double> maxima)
    {
        // The first sums after a gradient include its squares, which show a NaN at no cost.
        if (isGradientUnmeasured)
        {
            NonFinite.NoteGradientOfOwner(
                isFinite: !sums.Contains(double.NaN) && !maxima.Contains(double.PositiveInfinity)
            );
            isGradientUnmeasured = false;
        }

        if (maxima.IsEmpty && sums.Length > Reduction.SumArray.Length)
        {
            Lockstep.SumVector(sums);
        }
        else
        {
            Lockstep.Combine(sums, maxima);
        }
    }

    internal override double CostOfGradient(Pass pass) => IsGenerated ? Lockstep.Sum(Own.CostOfGradient(ghosted)) : 0;

    internal override double Value(Pass pass)
    {
        FillPoint(pass);
        return Lockstep.Sum(OwnValue(ghosted));
    }

    internal override double UserValue(ReadOnlySpan<double> x)
    {
        // It is one of the engine's vectors, which have room for the ghosts.
        fixed (double* point = &MemoryMarshal.GetReference(x))
        {
            halo.Fill(point);
            return SumOfUserValues(new ReadOnlySpan<double>(point, ghosted.Length));
        }
    }

    internal override void CheckWrittenData(Pass pass, Box box)
    {
        FillPoint(pass);
        RunOwn((ghosted, ghostedBox), static (own, s) => own.CheckWrittenData(s.ghosted, s.ghostedBox));
    }

    internal override double Gradient(Pass pass)
    {
        FillPoint(pass);
        ghosted.Aim(pass.Target, bands: 1);

        // A ghost's element that the user's code never writes then shows at once.
        double* ghosts = pass.Target + pass.Length;
        new Span<double>(ghosts, Ghosts).Fill(double.NaN);
        double share = OwnGradient(ghosted);
        NonFinite.Note(double.IsFinite(share) && Hardware.MagnitudeOf(ghosts, Ghosts).IsFinite);
        isGradientUnmeasured = true;
        pass.Ties = ghosted.Ties;
        halo.AddToOwners(pass.Target);
        return share;
    }

    internal override bool MendTies(Pass pass, Box box)
    {
        bool hasMended = MendOwnTies(ghosted, ghostedBox);
        halo.AddToOwners(pass.Target);
        return Lockstep.Any(hasMended);
    }

    internal override void Taylor(Pass pass)
    {
        pass.FinishUpdate();
        halo.Fill(pass.Point, pass.Direction);
        Follow(pass);
        RunOwn(ghosted, static (own, ghosted) => own.Taylor(ghosted));
        ghosted.Taylor.CopyTo(pass.Taylor);
    }

    /// <summary>The bands of this rank's diagonal block. Of the neighbours' terms, only the diagonal is added.</summary>
    internal override void Hessian(Pass pass)
    {
        FillPoint(pass);
        ghosted.Aim(pass.Target, pass.BandCount);
        for (int band = 0; band < pass.BandCount; band++)
        {
            new Span<double>(pass.Target + (band * pass.BandStride) + pass.Length, Ghosts).Clear();
        }

        RunOwn(ghosted, static (own, ghosted) => own.Hessian(ghosted));
        halo.AddToOwners(pass.Target);
        for (int band = 1; band < pass.BandCount; band++)
        {
            // These join an own variable to a ghost.
            new Span<double>(pass.Target + (band * pass.BandStride), pass.Length)[Math.Max(0, pass.Length - band)..]
                .Clear();
        }
    }

    /// <summary>Only a solver needs the values. Each rank surveys and orders its block in its own time, without communication.</summary>
    internal override void HessianEntries(Pass pass, HessianSink hessian)
    {
        bool needsValues = hessian.Builder is MatrixSolver;
        if (needsValues)
        {
            halo.Fill(pass.Point);
        }

        Follow(pass);
        block ??= new DiagonalBlock(halo, pass.Length);
        block.Begin(hessian.Builder);
        hessian.Open(block, ghosted.Length, isExact: hessian.ResidualShare != 0);
        RunOwn((ghosted, hessian), static (own, s) => own.HessianEntries(s.ghosted, s.hessian));
        hessian.Flush();
        block.AddNeighbours(needsValues);
    }

    private static double* AddressOf(double[] pinned) => (double*)Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);

    private void Follow(Pass pass)
    {
        ghosted.Point = pass.Point;
        ghosted.Direction = pass.Direction;
    }

    private void FillPoint(Pass pass)
    {
        halo.Fill(pass.Point);
        Follow(pass);
    }

    /// <summary>Finite differences, and the look at a tie, must keep the ghosts within their bounds too.</summary>
    private double[] WithGhosts(double[]? bounds, double absent)
    {
        double[] all = GC.AllocateArray<double>(ghosted.Length, pinned: true);
        Array.Fill(all, absent);
        bounds?.CopyTo(all, 0);
        halo.Fill(AddressOf(all));
        return all;
    }
}
