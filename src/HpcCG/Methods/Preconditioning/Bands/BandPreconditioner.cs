using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>Preconditions by the generated bands of the Hessian, taking them afresh while f is far from quadratic.</summary>
/// <param name="context">The solve.</param>
/// <param name="isOptional">Whether to use it only while it pays.</param>
internal sealed unsafe class BandPreconditioner(SolveContext context, bool isOptional)
    : PreconditionerState,
        IQuadraticModel
{
    // The time of a preconditioned iteration, in plain ones.
    private const double CostOfBlocks = 2.5;
    private const double CostOfABand = 6;

    /// <summary>The departure from a quadratic, added up over steps, after which the bands are taken again.</summary>
    private const double MostDrift = 1e-3;

    private readonly ActiveSet activeSet = new(context);
    private readonly BandDamping damping = new(context);
    private double* storage;
    private PreconditionerPolicy policy;
    private double drift;
    private double reach;
    private int lastRefresh;
    private int lastDecision;
    private bool isAvailable;
    private bool hasBands;

    private bool isModelFactorized;

    /// <summary>Whether the storage already holds the bands of this iteration, not yet factored.</summary>
    private bool areBandsInspected;

    private int BandCount => context.Objective.Shape.Bands;

    private int BlockSize =>
        BandCount == 1 ? 1
        : context.Objective.Shape.BlockSize is 2 or 4 ? context.Objective.Shape.BlockSize
        : 0;

    /// <summary>How many times dearer a gradient is than one that only moves the data.</summary>
    private double Dearness =>
        Math.Max(1, context.Objective.GradientCost / (8 * LinearAlgebra.Costs.Element * context.Variables.Dimension));

    public override string Description => BandCount == 1 ? "the Hessian's diagonal" : "the Hessian's bands";

    public override void Begin()
    {
        activeSet.Begin();
        damping.Begin();
        areBandsInspected = false;
        storage = null;
        hasBands = false;
        isAvailable = context.Objective.Shape.Bands > 0;
        lastDecision = -1;
        policy = new PreconditionerPolicy(
            BlockSize == 0 ? Math.Max(CostOfBlocks, CostOfABand * BandCount / Dearness) : CostOfBlocks,
            isRough: context.Objective.Shape.HasFarCoupling
        );
    }

    public override void Reserve() =>
        storage = storage is null
            ? context.Memory.Lend(context.Engine.Pass.BandStride * context.Objective.Shape.Bands)
            : storage;

    public override bool IsOn(in StepProducts step, bool isRestart)
    {
        if (isOptional && isAvailable && step.Iteration != lastDecision)
        {
            lastDecision = step.Iteration;
            areBandsInspected = false;
            policy.Observe(in step);
            if (policy.IsFirstUse && context.Objective.Shape.Degree is not (1 or 2))
            {
                policy.Inspect(step.Iteration, MeasureIndefiniteShare());
            }
        }

        return isAvailable && (!isOptional || policy.IsOn);
    }

    public override bool IsStale(in StepProducts step)
    {
        bool isStale = hasBands && IsOn(in step, isRestart: false) && activeSet.HasChanged();
        hasBands &= !isStale;
        return isStale;
    }

    /// <summary>Bands that leave out couplings are no model of f.</summary>
    public override bool TryWriteBoundedStep()
    {
        bool isDue = activeSet.IsUnsettled && !context.Objective.Shape.HasFarCoupling;
        hasBands &= !isDue;
        return isDue && activeSet.TryWriteStep(this);
    }

    public override bool TryMultiply(double* vector, double* result)
    {
        if (hasBands)
        {
            context.Engine.Passes++;
            Solve(
                BandsWithin(double.PositiveInfinity),
                new PreconditionedGradient(vector, vector, result, vector),
                isFactorized: true
            );
        }

        return hasBands;
    }

    bool IQuadraticModel.TryPrepare(byte* isolated, double* extra)
    {
        TakeBands(isolated);
        context.Engine.Sweep(new AddScaled(storage, storage, 1, extra));
        isModelFactorized = false;
        return !context.Deadline.HasPassed;
    }

    void IQuadraticModel.Solve(double* right, double* result)
    {
        Solve(
            BandsWithin(double.PositiveInfinity),
            new PreconditionedGradient(right, right, result, right),
            isModelFactorized
        );
        isModelFactorized = true;
        context.Engine.Sweep(new Clear(right));
    }

    public override PreconditionedProducts Apply(in PreconditionedGradient vectors, in StepProducts step)
    {
        bool isQuadratic = context.Objective.Shape.Degree is 1 or 2;
        drift = step.Iteration > lastRefresh ? drift + step.DepartureFromQuadratic : drift;

        // Independent blocks each limit their own step.
        bool isRedamped = !isQuadratic && BlockSize == 0 && damping.Review(in step);
        bool isStale = !hasBands || isRedamped || (!isQuadratic && !(drift < MostDrift));
        if (isStale)
        {
            hasBands = true;
            if (BandCount > 1)
            {
                activeSet.Take();
            }

            TakeBands(activeSet.Held);
            damping.AddTo(storage, in step);
            double moved = step.Iteration == 0 ? 0 : step.Alpha * Math.Sqrt(step.DD / step.Dimension);
            drift = 0;
            lastRefresh = step.Iteration;
            reach = isQuadratic ? 1e100 : 2 * Math.Max(Math.Max(context.Variables.StartSize, moved), 1);
        }

        context.Engine.Passes++;
        return Solve(BandsWithin(reach), in vectors, isFactorized: !isStale);
    }

    private double MeasureIndefiniteShare()
    {
        try
        {
            Reserve();
        }
        catch (OutOfMemoryException) when (!context.Objective.IsCollective)
        {
            return 0;
        }

        context.Curvature.FillBands(storage);
        areBandsInspected = true;
        return context.Variables.Ranks.Sum(BandsWithin(reach).CountIndefinite(context.Variables.Length))
            / context.Variables.Dimension;
    }

    private Bands BandsWithin(double farthest) => new(storage, context.Engine.Pass.BandStride, BandCount, 1 / farthest);

    private void TakeBands(byte* isolated)
    {
        if (!areBandsInspected)
        {
            context.Curvature.FillBands(storage);
        }

        areBandsInspected = false;
        if (isolated is not null)
        {
            BandsWithin(reach).Isolate(isolated, context.Variables.Length);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private PreconditionedProducts Solve(Bands bands, in PreconditionedGradient vectors, bool isFactorized)
    {
        int blocks = BlockSize == 0 ? 0 : context.Variables.Length / BlockSize;
        LoopRunner loops = context.Engine.Pass.Loops;
        PreconditionedProducts products = default;
        switch (BlockSize)
        {
            case 1:
                loops.Run(new SolveDiagonal(bands, vectors), blocks, workPerElement: 12, out products);
                break;
            case 2:
                loops.Run(new SolvePairs(bands, vectors), blocks, workPerElement: 36, out products);
                break;
            case 4:
                loops.Run(new SolveFours(bands, vectors), blocks, workPerElement: 120, out products);
                break;
        }

        if (blocks * BlockSize < context.Variables.Length)
        {
            products.Add(
                BandSolve.Solve(in bands, in vectors, blocks * BlockSize, context.Variables.Length, isFactorized)
            );
        }

        context.Variables.Ranks.Combine(ref products);
        return products;
    }
}
