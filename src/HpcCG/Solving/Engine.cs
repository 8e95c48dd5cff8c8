using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.Solving;

/// <summary>
/// The vectors of a solve and the passes over them. An accepted step is not applied at once: x moves in the next
/// direction pass, which reads it anyway. A trial only reads x, d and g, so rejecting it loses nothing.
/// </summary>
internal sealed unsafe class Engine
{
    private readonly Workspace workspace = new();
    private ObjectiveHost? host;
    private double* x;
    private double* trial;
    private Box box;
    private FormulaNeeds needs;
    private double pendingStep;
    private bool isFused;
    private bool looksAtSeams;

    public Pass Pass { get; } = new();

    public int Length { get; private set; }

    public long Bytes => workspace.Bytes + Pass.Bytes;

    public int VectorsLent => workspace.VectorsLent;

    public ObjectiveShape Shape { get; private set; }

    public bool IsBounded => box.Exists;

    public Box Box => box;

    /// <summary>Whether a gradient has met a tie without a look at both sides.</summary>
    public bool HasUncheckedTie { get; private set; }

    /// <summary>Whether the last look at both sides of a tie corrected the gradient.</summary>
    public bool HasMendedSeam { get; private set; }

    public bool HasCurvature { get; private set; }

    public bool HasValueAlone => host!.HasValue;

    public double* D { get; private set; }

    public double* G { get; private set; }

    /// <summary>The gradient before the last step, until a trial overwrites it with its own.</summary>
    public double* Previous { get; private set; }

    /// <summary>The largest magnitude in the start.</summary>
    public double StartSize { get; private set; }

    public long Passes { get; set; }

    /// <summary>g.d and d.d of the current direction.</summary>
    public Products Heading { get; private set; }

    /// <summary>Whether the pass holds the Taylor coefficients along the current direction.</summary>
    public bool HasTaylor { get; private set; }

    /// <summary>The point, with any accepted step applied. That work belongs to the direction pass, and is counted there.</summary>
    public double* X
    {
        get
        {
            if (pendingStep != 0)
            {
                StorePoint(x, pendingStep);
                pendingStep = 0;
            }

            return x;
        }
    }

    public double* Lend(long length) => workspace.Lend(length);

    public double* Lend() => workspace.Lend(Length);

    /// <summary>Runs one of the runtime's own loops as a pass.</summary>
    [MethodImpl(AggressiveInlining)]
    public Products Sweep<TLoop>(in TLoop loop) where TLoop : struct, IVectorLoop
    {
        Passes++;
        return Pass.Each(in loop);
    }

    [MethodImpl(AggressiveInlining)]
    public void Bind<TObjective>(TObjective objective) where TObjective : IObjective => host = Hosts.Bind(host, objective);

    public void Release() => host?.Release();

    public void ForgetCollectibleTypes()
    {
        if (host is { IsCollectible: true })
        {
            host = null;
            Pass.Scheduler.ForgetJobs();
        }
    }

    /// <summary>The user's own method, at x + alpha d.</summary>
    public double UserValue(double alpha) => host!.UserValue(new ReadOnlySpan<double>(StoreTrial(alpha), Length));

    /// <summary>Takes d as it has been written in place.</summary>
    public void MeasureDirection()
    {
        Heading = new Products { GD = Pass.Each(new Dot(G, D)).GD, DD = Pass.Each(new Dot(D, D)).GD };
        HasTaylor = false;
    }

    /// <summary>Takes the current gradient afresh, looking at both sides of any tie.</summary>
    public double EvaluateAgain(out Products products)
    {
        _ = X;
        Pass.Each(new Clear(D));
        return EvaluateStart(needs, out products);
    }

    /// <summary>Takes the start, moved inside any bounds. Returns false if it is not finite.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool Load(double* start, int length, MinimizeOptions options, bool mayBorrow)
    {
        workspace.Reclaim();
        (Length, Shape, HasCurvature, Passes, pendingStep) = (length, host!.Shape, host.IsGenerated, 0, 0);
        (Heading, host.Options) = (default, options);
        Pass.Begin(length, options.Threads == 0 ? int.MaxValue : options.Threads);
        x = Lend();
        Pass.Direction = D = Lend();
        G = Lend();
        Previous = Lend();
        trial = mayBorrow && !host.MayRead(Pass, new ReadOnlySpan<double>(start, length)) ? start : null;
        box = options.HasBounds ? new Box(Copy(options.Lower, double.NegativeInfinity), Copy(options.Upper, double.PositiveInfinity)) : default;
        isFused = Shape.IsFused && !IsBounded;
        Products loaded = Pass.Each(new LoadStart(x, start, D));
        StartSize = loaded.Largest;
        if (IsBounded)
        {
            Pass.Each(new ProjectTrial(box, x, x, 0, D));
        }

        return loaded.GG == 0;
    }

    /// <summary>Evaluates the start, and makes its gradient the current one.</summary>
    public double EvaluateStart(FormulaNeeds formulaNeeds, out Products products)
    {
        needs = formulaNeeds;
        (looksAtSeams, HasUncheckedTie, HasMendedSeam) = (true, false, false);
        if (!host!.IsGenerated)
        {
            // An element that the user's code never writes then shows at once.
            new Span<double>(Previous, Length).Fill(double.NaN);
        }

        // There is no earlier gradient, and d is all zeros.
        double value = Evaluate(0, previous: D, out products);
        SwapGradients();
        return value;
    }

    /// <summary>The value at x + alpha d. The gradient there goes to <see cref="Previous"/>.</summary>
    public double Evaluate(double alpha, out Products products) => Evaluate(alpha, G, out products);

    [MethodImpl(AggressiveOptimization)]
    public double EvaluateValue(double alpha)
    {
        Passes++;
        if (!isFused)
        {
            Pass.Point = StoreTrial(alpha);
            return host!.Value(Pass);
        }

        Pass.Point = x;
        Pass.Alpha = alpha;
        double value = host!.ValueOnLine(Pass, out bool isDoubtful);
        return isDoubtful ? UserValue(alpha) : value;
    }

    /// <summary>Accepts the last trial. With bounds the step is not quite alpha d, so its products are taken afresh.</summary>
    public void Accept(double alpha, ref StepProducts step)
    {
        SwapGradients();
        if (IsBounded)
        {
            Products moved = Sweep(new ProjectStep(box, x, alpha, D, G, Previous));
            (step.GD, step.PD, step.DD) = (moved.GD, moved.GY, moved.DD);
        }
        else
        {
            pendingStep = alpha;
        }
    }

    /// <summary>The direction pass: d becomes a combination of g, a third vector, d, and g less that third vector.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Turn(in Coefficients coefficients, double* third, bool wantsCurvature)
    {
        if (!double.IsFinite(Heading.DD))
        {
            // Even a coefficient of zero would carry on a NaN.
            _ = X;
            Pass.Each(new Clear(D));
        }

        Pass.Turn = new Turn { X = x, D = D, G = G, Previous = third, Alpha = pendingStep, Coefficients = coefficients };
        Pass.Point = x;
        (pendingStep, HasTaylor) = (0, wantsCurvature && HasCurvature);
        Passes += IsBounded && HasTaylor ? 2 : 1;
        Products bounded = IsBounded ? Pass.Each(new ProjectTurn(box, Pass)) : default;
        if (!IsBounded)
        {
            Pass.QueueTurn();
        }

        try
        {
            if (HasTaylor)
            {
                host!.Taylor(Pass);
            }
        }
        finally
        {
            Pass.FinishUpdate();
        }

        Heading = IsBounded ? bounded : Pass.TurnProducts;
    }

    /// <summary>Fills the bands of the Hessian at the current point.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Hessian(double* bands)
    {
        Passes++;
        Pass.Point = X;
        Pass.Aim(bands, Shape.Bands);
        for (int band = 0; band < Shape.Bands; band++)
        {
            Pass.Each(new Clear(bands + (band * Pass.BandStride)));
        }

        host!.Hessian(Pass);
    }

    /// <summary>Moves to a trial along d, as the last act of a solve.</summary>
    public void Move(double step) => pendingStep += step;

    [MethodImpl(AggressiveOptimization)]
    public void CopyPoint(double* destination)
    {
        if (pendingStep == 0)
        {
            new Span<double>(x, Length).CopyTo(new Span<double>(destination, Length));
        }
        else
        {
            StorePoint(destination, pendingStep);
        }
    }

    /// <summary>The point, as a span that keeps its memory alive.</summary>
    public ReadOnlySpan<double> ViewPoint() => MemoryMarshal.CreateReadOnlySpan(ref *X, Length);

    [MethodImpl(AggressiveOptimization)]
    private double Evaluate(double alpha, double* previous, out Products products)
    {
        Passes++;
        Pass.Aim(Previous, bands: 1);
        if (isFused)
        {
            Pass.Point = x;
            Pass.PreviousGradient = previous;
            Pass.Alpha = alpha;
            double fused = host!.GradientOnLine(Pass, needs, out products, out bool isDoubtful);
            fused = isDoubtful ? UserValue(alpha) : fused;
            if (!MustLookAtSeam(fused))
            {
                return fused;
            }
        }

        Pass.Point = StoreTrial(alpha);
        double value = host!.Gradient(Pass);
        if (MustLookAtSeam(value))
        {
            // A tie that did no harm tends to recur, as at a true kink. The next look is then put off until the solve would end.
            looksAtSeams = HasMendedSeam = host.MendSeams(Pass, box);
        }
        products = IsBounded ? Pass.Each(new ProjectGradient(box, Pass.Point, Previous, previous, D))
            : needs == FormulaNeeds.Nothing ? Pass.Each(new MeasureGradient<WithGG>(Previous, previous, D))
            : Pass.Each(new MeasureGradient<WithYY>(Previous, previous, D));
        return value;
    }

    private bool MustLookAtSeam(double value)
    {
        bool isTied = Pass.Ties > 0 && double.IsFinite(value);
        HasUncheckedTie |= isTied && !looksAtSeams;
        return isTied && looksAtSeams;
    }

    [MethodImpl(AggressiveInlining)]
    private double* StoreTrial(double alpha)
    {
        if (alpha == 0)
        {
            return x;
        }

        if (trial is null)
        {
            trial = Lend();
        }

        StorePoint(trial, alpha);
        return trial;
    }

    [MethodImpl(AggressiveInlining)]
    private void StorePoint(double* destination, double alpha) =>
        _ = IsBounded ? Pass.Each(new ProjectTrial(box, destination, x, alpha, D)) : Pass.Each(new AddScaled(destination, x, alpha, D));

    private void SwapGradients()
    {
        double* newest = Previous;
        Previous = G;
        G = newest;
    }

    private double* Copy(double[]? bounds, double absent)
    {
        double* copy = Lend();
        if (bounds is null)
        {
            new Span<double>(copy, Length).Fill(absent);
        }
        else
        {
            bounds.CopyTo(new Span<double>(copy, Length));
        }

        return copy;
    }
}
