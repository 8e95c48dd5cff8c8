using System.Numerics;
using System.Runtime.Intrinsics;
using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Results;
using HpcCG.Vectors;

namespace HpcCG.Batching;

/// <summary>
/// The method of Levenberg and Marquardt in each lane: a Newton step on the model, shifted while the model is poor.
/// Every decision is a mask, so a lane's numbers never depend on the others.
/// </summary>
internal sealed unsafe class LaneSolver<T> : LaneSolver
    where T : unmanaged, IMathLanes<T>
{
    private const int MostFactors = 12;

    /// <summary>The first step is at most this fraction of the start's own size.</summary>
    private const double FirstRadius = 0.5;

    private readonly Workspace memory = new();
    private readonly MinimizeOptions options;
    private readonly LaneModel<T> model;
    private readonly LaneAccuracy<T> accuracy;
    private readonly int size;
    private readonly T* trial;
    private readonly T* trialGradient;
    private readonly T* step;

    private T startValue;
    private T evaluations;
    private T iterations;
    private T shift;
    private T shiftGrowth;
    private T leastPivot;
    private T predictedFall;

    /// <summary>Which direction a lane is probing, from 1; or zero while it takes steps.</summary>
    private T probe;

    private int converged;
    private int givenUp;
    private int limited;

    public LaneSolver(BatchKernels kernels, int size, MinimizeOptions options)
        : base(kernels, new BatchData(kernels, size, T.Count))
    {
        this.size = size;
        this.options = options;
        model = new LaneModel<T>(memory, size, options);
        accuracy = new LaneAccuracy<T>(memory, model);
        step = (T*)memory.Lend((long)T.Count * size);
        trial = (T*)Data.Start;
        trialGradient = trial + size;
    }

    public override int Width => T.Count;

    private bool IsExact => Kernels.Curvature == BatchCurvature.Exact;

    /// <summary>A problem that needs more than this is not an easy one.</summary>
    private int Patience => 100 + (20 * size);

    public override void Begin(int lane, ReadOnlySpan<double> start)
    {
        for (int i = 0; i < size; i++)
        {
            Lane(ref trial[i], lane) = options.Project(start[i], i);
        }

        Lane(ref evaluations, lane) = 0;
        int others = ~(1 << lane);
        converged &= others;
        limited &= others;
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Advance(Pass pass)
    {
        T isStart = T.LessOrEqual(evaluations, default);
        probe &= ~isStart;
        T wasProbing = T.Less(default, probe);
        (T value, T isFinite, T isDoubtful) = Evaluate(pass);
        startValue = T.Select(isStart, value, startValue);
        if (T.Bits(wasProbing) != 0)
        {
            accuracy.Record(probe, trialGradient);
        }

        Accept(value, isStart, isFinite & ~wasProbing, wasProbing);
        ChooseStep(isStart);
        isDoubtful |= (~isFinite & (isStart | wasProbing)) | T.Less(T.Of(Patience), evaluations);
        T hasConverged = options.GradientTolerance is { } tolerance
            ? T.LessOrEqual(model.Norm, T.Of(tolerance))
            : TestAccuracy(wasProbing, ref isDoubtful);
        isDoubtful |= SetTrial() & ~hasConverged;

        T isOutOfSteps = T.LessOrEqual(T.Of(options.MaxIterations), iterations) & T.LessOrEqual(probe, default);
        givenUp = T.Bits(isDoubtful);
        converged = T.Bits(hasConverged);
        limited = T.Bits(isOutOfSteps | T.LessOrEqual(T.Of(options.MaxEvaluations), evaluations));
        return givenUp | converged | limited;
    }

    public override bool HasGivenUp(int lane) => Has(givenUp, lane);

    public override double StartValue(int lane) => Lane(ref startValue, lane);

    [MethodImpl(AggressiveOptimization)]
    public override MinimizeResult Finish(int lane, Span<double> x, MinimizeStatus ifUnfinished)
    {
        int count = (int)Lane(ref evaluations, lane);
        if (count == 0)
        {
            return MinimizeResult.NotBegun(ifUnfinished);
        }

        for (int i = 0; i < size; i++)
        {
            x[i] = Lane(ref model.X[i], lane);
        }

        (T value, T norm) = (model.Value, model.Norm);
        double tolerance = options.GradientTolerance ?? Tolerances.SmallGradient;
        return new MinimizeResult
        {
            Status =
                Has(converged, lane) ? MinimizeStatus.Converged
                : !Has(limited, lane) ? ifUnfinished
                : count >= options.MaxEvaluations ? MinimizeStatus.EvaluationLimit
                : MinimizeStatus.IterationLimit,
            Value = Lane(ref value, lane),
            GradientNorm = Lane(ref norm, lane),
            GradientTolerance = tolerance,
            Iterations = (int)Lane(ref iterations, lane),
            Evaluations = count,
            GradientEvaluations = count,
            Passes = count,
            Method = Kernels.Curvature switch
            {
                BatchCurvature.None => "bfgs",
                BatchCurvature.GaussNewton => "levenberg-marquardt",
                _ => "newton",
            },
            Reason = Reason.InLanes,
            IsUnoptimised = Kernels.IsUnoptimised,
            VectorBits = Hardware.VectorBits,
            Threads = 1,
            Detail = new TerminationDetail(
                Has(converged, lane) && Lane(ref norm, lane) > tolerance ? Cause.Rounding : Cause.None
            ),
        };
    }

    private static bool Has(int lanes, int lane) => (lanes & (1 << lane)) != 0;

    [MethodImpl(AggressiveInlining)]
    private static ref double Lane(ref T vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<T, double>(ref vector), lane);

    [MethodImpl(AggressiveInlining)]
    private (T Value, T IsFinite, T IsDoubtful) Evaluate(Pass pass)
    {
        int outputs = size + (size * size);
        for (int k = 0; k < outputs; k++)
        {
            trialGradient[k] = default;
        }

        (T value, T doubt) =
            typeof(T) == typeof(Lanes512)
                ? Unsafe.BitCast<(Vector512<double>, Vector512<double>), (T, T)>(Kernels.Evaluate512(Data, pass))
                : Unsafe.BitCast<(Vector<double>, Vector<double>), (T, T)>(Kernels.EvaluatePortable(Data, pass));
        T total = T.Abs(value);
        for (int i = 0; i < size; i++)
        {
            total += T.Abs(trialGradient[i]) + T.Abs(trialGradient[size + (i * (size + 1))]);
        }

        evaluations += T.Of(1);
        return (value, T.Less(total, T.Of(double.PositiveInfinity)), T.Less(default, doubt));
    }

    /// <summary>Moves the lanes whose trial is lower, or differs only by rounding, and adjusts their shifts.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Accept(T value, T isStart, T isCandidate, T wasProbing)
    {
        T fall = model.Value - value;
        T noise = model.Noise;
        T isRounding = T.LessOrEqual(T.Abs(predictedFall), noise) & T.LessOrEqual(T.Abs(fall), T.Of(10) * noise);
        T ratio = T.Select(isRounding, T.Of(1), fall / T.Abs(predictedFall));
        T hasStepped = isCandidate & ~isStart & T.Less(T.Of(1e-4), ratio);
        TakeModel(isStart, hasStepped, fall);
        model.Value = T.Select(isStart | hasStepped, value, model.Value);
        model.MoveTo(isStart | hasStepped, isStart, trial, trialGradient);
        iterations = (iterations + (T.Of(1) & hasStepped)) & ~isStart;

        // A shift far below the pivots changes nothing, and only a step without one can end the solve.
        T lowered = shift * T.IfLess(T.Of(0.75), ratio, T.Of(0.1), T.Of(0.5));
        lowered &= ~isRounding & T.Less(T.Of(0.03) * leastPivot, lowered);
        T afterStep = T.IfLess(ratio, T.Of(0.25), T.Max(shift + shift, T.Of(0.3) * leastPivot), lowered);
        T afterFailure = T.Max(shiftGrowth * shift, leastPivot);
        shift = T.Select(hasStepped, afterStep, afterFailure) & ~(isStart | wasProbing);
        shiftGrowth = T.Select(isStart | hasStepped, T.Of(3), shiftGrowth + shiftGrowth);
    }

    /// <summary>BFGS serves where no matrix is generated, and where large residuals make that of Gauss and Newton slow (Fletcher and Xu, 1987).</summary>
    [MethodImpl(AggressiveInlining)]
    private void TakeModel(T isStart, T hasStepped, T fall)
    {
        T isUpdated =
            Kernels.Curvature == BatchCurvature.None ? hasStepped
            : IsExact ? default
            : hasStepped & IsSlow(fall);
        if (T.Bits(isUpdated) != 0)
        {
            model.UpdateMatrix(isUpdated, step, trialGradient);
        }

        if (Kernels.Curvature == BatchCurvature.None)
        {
            model.GuessMatrix(isStart, trial, trialGradient);
        }
        else
        {
            model.TakeMatrix(isStart | (hasStepped & ~isUpdated), trialGradient + size);
        }
    }

    /// <summary>Whether a full step has hardly lowered f, and has left much of its slope.</summary>
    [MethodImpl(AggressiveInlining)]
    private T IsSlow(T fall)
    {
        T slope = default;
        for (int i = 0; i < size; i++)
        {
            slope = T.MultiplyAdd(trialGradient[i], step[i], slope);
        }

        return T.LessOrEqual(shift, default)
            & T.Less(fall, T.Of(1e-3) * T.Abs(model.Value))
            & T.Less(T.Of(0.2) * predictedFall, T.Abs(slope));
    }

    /// <summary>Raises each shift until its matrix has a factor, and a first step is cautious.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void ChooseStep(T isStart)
    {
        T limit = T.Of(FirstRadius * FirstRadius) * model.SquaredLength(model.X);
        for (int factors = 1; ; factors++)
        {
            leastPivot = model.Factor.Factor(model.B, shift);
            model.Factor.Forward(model.G, step);
            model.Factor.Backward(step);
            T isSingular = ~T.Less(default, leastPivot);
            T length = model.SquaredLength(step);
            T isRash = isStart & T.Less(limit, length) & T.Less(T.Of(1e-6) * length, limit) & T.Less(shift, T.Of(1));
            if (T.Bits(isSingular | isRash) == 0 || factors == MostFactors)
            {
                return;
            }

            T least = T.Select(isSingular, T.Of(1e-6), T.Max(leastPivot, T.Of(1e-3)));
            shift = T.Select(isSingular | isRash, T.Max(T.Of(8) * shift, least), shift);
        }
    }

    /// <summary>The lanes that have converged. One whose model says so goes on to probe it first.</summary>
    [MethodImpl(AggressiveOptimization)]
    private T TestAccuracy(T wasProbing, ref T isDoubtful)
    {
        T isAtRounding = T.LessOrEqual(model.SquaredLength(step), T.Of(1e-25) * (model.Stiffness + T.Abs(model.Value)));
        T isSmall = isAtRounding | T.LessOrEqual(model.Norm, T.Of(Tolerances.SmallGradient));
        T isReady = isSmall & T.LessOrEqual(shift, default) & accuracy.IsAccurate(step, margin: IsExact ? 1 : 4);
        if (T.Bits(isReady & ~wasProbing) != 0)
        {
            isDoubtful |= isReady & accuracy.HasFlatVariable();
        }

        if (IsExact)
        {
            return isReady;
        }

        probe += T.Of(1) & (isReady | wasProbing);
        T isMeasured = T.Less(T.Of(size), probe);
        T isConfirmed = T.Bits(isMeasured) == 0 ? default : isMeasured & accuracy.IsConfirmed();
        isDoubtful |= isMeasured & ~isConfirmed;
        probe &= ~isMeasured;
        return isConfirmed;
    }

    /// <summary>Writes the next step or probe. Returns the lanes that have none.</summary>
    [MethodImpl(AggressiveOptimization)]
    private T SetTrial()
    {
        T isProbing = T.Less(default, probe);
        if (T.Bits(isProbing) != 0)
        {
            T length = accuracy.ProbeLength;
            for (int i = 0; i < size; i++)
            {
                trial[i] = length & LaneAccuracy<T>.IsProbe(probe, i);
            }

            model.Factor.Backward(trial);
        }

        T isBlocked = default;
        for (int i = 0; i < size; i++)
        {
            T wanted = model.X[i] + T.Select(isProbing, trial[i], default(T) - step[i]);
            trial[i] = model.Clamp(i, wanted);
            step[i] = trial[i] - model.X[i];
            isBlocked |= T.Less(default, T.Abs(wanted - trial[i]));
        }

        predictedFall = model.PredictedFall(step);
        return (isProbing & isBlocked) | ~T.Less(default, leastPivot);
    }
}
