using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>
/// The vectors of a solve and the passes over them. An accepted step is not applied at once: x moves in the next
/// direction pass, which reads it anyway. A trial only reads x, d and g, so rejecting it loses nothing.
/// </summary>
internal sealed unsafe class Engine(ObjectiveSlot objective, Variables variables, Workspace memory)
{
    private double* x;
    private double* trial;
    private FormulaNeeds needs;
    private double pendingStep;
    private bool isFused;
    private DenseJacobian? jacobian;

    public Pass Pass { get; } = new();

    public DenseJacobian Jacobian => jacobian ??= new DenseJacobian(Pass);

    public long Bytes => Pass.Bytes + (jacobian?.Bytes ?? 0);

    public double* D { get; private set; }

    public double* G { get; private set; }

    /// <summary>The gradient before the last step, until a trial overwrites it with its own.</summary>
    public double* Previous { get; private set; }

    public long Passes { get; set; }

    /// <summary>g.d and d.d of the current direction.</summary>
    public DirectionProducts DirectionProducts { get; private set; }

    /// <summary>Whether the pass holds the Taylor coefficients along the current direction.</summary>
    public bool HasTaylor { get; private set; }

    /// <summary>The point. It lags an accepted step until the direction pass, or <see cref="MoveToAcceptedPoint"/>.</summary>
    public double* X => x;

    private ObjectiveHost Host => objective.Host;

    private Ranks Ranks => variables.Ranks;

    private Box Box => variables.Box;

    private bool IsBounded => variables.IsBounded;

    /// <summary>Applies an accepted step now, for a caller that cannot wait for the direction pass.</summary>
    public void MoveToAcceptedPoint()
    {
        if (pendingStep != 0)
        {
            StorePoint(x, pendingStep);
            pendingStep = 0;
        }
    }

    /// <summary>A dot product that does not count as a pass.</summary>
    public double Dot(double* a, double* b) => Ranks.Sum(Pass.Loops.Sum(new Dot(a, b)));

    /// <summary>The largest magnitude in a vector, over all ranks. It does not count as a pass.</summary>
    public double Largest(double* vector)
    {
        Pass.Loops.Run(new MeasureElements(vector), out Magnitude magnitude);
        return Ranks.Max(magnitude.Largest);
    }

    /// <summary>Runs one of the runtime's own loops as a pass.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Sweep<TLoop, TTotals>(in TLoop loop, out TTotals totals)
        where TLoop : struct, IVectorLoop<TTotals>
        where TTotals : unmanaged, ITotals<TTotals>
    {
        Passes++;
        Pass.Loops.Run(in loop, out totals);
        Ranks.Combine(ref totals);
    }

    [MethodImpl(AggressiveInlining)]
    public void Sweep<TLoop>(in TLoop loop)
        where TLoop : struct, IVectorLoop<NoTotals> => Sweep(in loop, out NoTotals _);

    [MethodImpl(AggressiveInlining)]
    public double SweepSum<TLoop>(in TLoop loop)
        where TLoop : struct, IVectorLoop<DotProduct>
    {
        Sweep(in loop, out DotProduct product);
        return product.Value;
    }

    /// <summary>The same for any number of sums, which take one reduction.</summary>
    [MethodImpl(AggressiveInlining)]
    public void SweepSums<TLoop>(in TLoop loop, Span<double> sums)
        where TLoop : struct, ISumsLoop<TLoop>, IVectorLoop<NoTotals>
    {
        Passes++;
        Pass.Loops.RunSums(in loop, sums);
        Ranks.Sum(sums);
    }

    [MethodImpl(AggressiveInlining)]
    public StoreSecant SecantLoop(double* s, double* y, double alpha) => new(s, y, alpha, D, G, Previous, IsBounded);

    /// <summary>Stores s = alpha d, and the change y in the gradient over the last step.</summary>
    [MethodImpl(AggressiveInlining)]
    public SecantProducts StoreSecant(double* s, double* y, double alpha)
    {
        Sweep(SecantLoop(s, y, alpha), out SecantProducts products);
        return products;
    }

    /// <summary>The user's own method, at x + alpha d.</summary>
    public double UserValue(double alpha) =>
        Host.UserValue(new ReadOnlySpan<double>(StoreTrial(alpha), variables.Length));

    /// <summary>The gradient at x + alpha d, without the zeros that bounds put in it.</summary>
    public double TakeUnprojectedGradient(double* gradient, double alpha = 0)
    {
        BeginPassAtPoint();
        Pass.Aim(gradient, bands: 1);
        Pass.Point = StoreTrial(alpha);
        return Host.Gradient(Pass);
    }

    /// <summary>Takes d as it has been written in place, with its slope by the current gradient or another.</summary>
    public void MeasureDirection(double* gradient = null)
    {
        DirectionProducts products = new()
        {
            GD = Pass.Loops.Sum(new Dot(gradient is null ? G : gradient, D)),
            DD = Pass.Loops.Sum(new Dot(D, D)),
        };
        Ranks.Combine(ref products);
        DirectionProducts = products;
        HasTaylor = false;
    }

    /// <summary>Takes the current gradient afresh, looking at both sides of any tie.</summary>
    public double EvaluateAgain(out GradientProducts products)
    {
        MoveToAcceptedPoint();
        Pass.Loops.Run(new Clear(D));
        return EvaluateStart(needs, out products);
    }

    /// <summary>Takes the start, moved inside any bounds, and returns its size as it was given.</summary>
    /// <param name="start">The start.</param>
    /// <param name="threads">The most threads for a pass.</param>
    /// <param name="mayBorrow">Whether trial points may be stored in the start's own memory.</param>
    [MethodImpl(AggressiveOptimization)]
    public Magnitude Load(double* start, int threads, bool mayBorrow)
    {
        Passes = 0;
        pendingStep = 0;
        DirectionProducts = default;
        Pass.Begin(variables.Length, threads);
        Pass.Margin = Ranks.Margin;
        jacobian?.IsWanted = jacobian.IsAlwaysWanted = false;

        x = memory.Lend();
        Pass.Direction = D = memory.Lend();
        G = memory.Lend();
        Previous = memory.Lend();
        trial = mayBorrow && !Host.MayRead(Pass, new ReadOnlySpan<double>(start, variables.Length)) ? start : null;
        isFused = objective.Shape.IsFused && !IsBounded && !Host.IsCollective;
        Pass.Loops.Run(new LoadStart(x, start, D), out Magnitude loaded);
        Ranks.Combine(ref loaded);
        if (IsBounded)
        {
            Pass.Loops.Run(new ProjectTrial(Box, x, x, 0, D));
        }

        return loaded;
    }

    /// <summary>Evaluates the start, and makes its gradient the current one.</summary>
    public double EvaluateStart(FormulaNeeds formulaNeeds, out GradientProducts products)
    {
        needs = formulaNeeds;
        objective.Ties.Begin();
        if (!Host.IsGenerated)
        {
            // An element that the user's code never writes then shows at once.
            new Span<double>(Previous, variables.Length).Fill(double.NaN);
        }

        // There is no earlier gradient, and d is all zeros.
        double value = Evaluate(0, previous: D, out products);
        objective.GradientCost = Host.CostOfGradient(Pass);
        SwapGradients();
        return value;
    }

    /// <summary>The value at x + alpha d. The gradient there goes to <see cref="Previous"/>.</summary>
    public double Evaluate(double alpha, out GradientProducts products) => Evaluate(alpha, G, out products);

    [MethodImpl(AggressiveOptimization)]
    public double EvaluateValue(double alpha)
    {
        Passes++;
        if (!isFused)
        {
            Pass.Point = StoreTrial(alpha);
            return Host.Value(Pass);
        }

        Pass.Point = x;
        Pass.Alpha = alpha;
        double value = Host.ValueOnLine(Pass, out bool hadFault);
        return hadFault ? UserValue(alpha) : value;
    }

    /// <summary>Accepts the last trial. With bounds the step is not quite alpha d, so its products are taken afresh.</summary>
    public void Accept(double alpha, ref StepProducts step)
    {
        SwapGradients();
        if (IsBounded)
        {
            Sweep(new ProjectStep(Box, x, alpha, D, G, Previous), out ProjectedStepProducts moved);
            step.GD = moved.GD;
            step.PD = moved.PD;
            step.DD = moved.DD;
        }
        else
        {
            pendingStep = alpha;
        }
    }

    /// <summary>The direction pass: d becomes a combination of g, a third vector, d, and g less that third vector.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void UpdateDirection(in Coefficients coefficients, double* third, bool wantsCurvature)
    {
        if (!double.IsFinite(DirectionProducts.DD))
        {
            // Even a coefficient of zero would carry on a NaN.
            MoveToAcceptedPoint();
            Pass.Loops.Run(new Clear(D));
        }

        DirectionUpdate update = BeginUpdate(in coefficients, third, wantsCurvature);
        Passes += IsBounded && HasTaylor ? 2 : 1;
        DirectionProducts products = default;
        if (IsBounded)
        {
            Pass.Loops.Run(new ProjectDirection(Box, update), out products);
        }
        else
        {
            Pass.FusedUpdate.Queue(in update);
        }

        TakeTaylor();
        EndUpdate(IsBounded ? products : Pass.FusedUpdate.Products);
    }

    /// <summary>The same at the end of a sweep that works out the third vector as it goes.</summary>
    public void UpdateDirection(in Coefficients coefficients, TileSweep sweep, TileOperand third, bool wantsCurvature)
    {
        DirectionProducts products = sweep.Run(
            variables.Length,
            BeginUpdate(in coefficients, null, wantsCurvature),
            third,
            Box
        );
        Passes += HasTaylor ? 2 : 1;
        TakeTaylor();
        EndUpdate(products);
    }

    /// <summary>Counts a pass at the accepted point, and returns the objective that is to run it.</summary>
    public ObjectiveHost BeginPassAtPoint()
    {
        Passes++;
        MoveToAcceptedPoint();
        Pass.Point = x;
        return Host;
    }

    /// <summary>For a caller that has overwritten the pass's Taylor coefficients.</summary>
    public void ForgetTaylor() => HasTaylor = false;

    /// <summary>Whether a bound blocks the variable's way downhill.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool IsHeld(int i) => G[i] == 0 && Box.IsOnBound(x[i], i);

    /// <summary>Goes on to a trial along d, as the last act of a solve.</summary>
    public void LengthenStep(double step) => pendingStep += step;

    [MethodImpl(AggressiveOptimization)]
    public void MoveAndCopyPoint(double* destination)
    {
        if (pendingStep != 0 && !IsBounded)
        {
            Pass.Loops.Run(new MoveAndCopy(x, pendingStep, D, destination));
            pendingStep = 0;
            return;
        }

        MoveToAcceptedPoint();
        ViewPoint().CopyTo(new Span<double>(destination, variables.Length));
    }

    /// <summary>The point, as a span that keeps its memory alive.</summary>
    public ReadOnlySpan<double> ViewPoint() => MemoryMarshal.CreateReadOnlySpan(ref *X, variables.Length);

    [MethodImpl(AggressiveInlining)]
    private DirectionUpdate BeginUpdate(in Coefficients coefficients, double* third, bool wantsCurvature)
    {
        DirectionUpdate update = new()
        {
            X = x,
            D = D,
            G = G,
            Previous = third,
            Alpha = pendingStep,
            Coefficients = coefficients,
        };
        Pass.Point = x;
        pendingStep = 0;
        HasTaylor = wantsCurvature && objective.IsGenerated;
        return update;
    }

    /// <summary>An update that is queued is applied, even if the objective throws.</summary>
    [MethodImpl(AggressiveInlining)]
    private void TakeTaylor()
    {
        try
        {
            if (HasTaylor)
            {
                Host.Taylor(Pass);
            }
        }
        finally
        {
            Pass.FinishUpdate();
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void EndUpdate(DirectionProducts products)
    {
        Ranks.Combine(ref products, HasTaylor ? Pass.Taylor : default);
        DirectionProducts = products;
    }

    [MethodImpl(AggressiveOptimization)]
    private double Evaluate(double alpha, double* previous, out GradientProducts products)
    {
        Passes++;
        Pass.Aim(Previous, bands: 1);
        if (isFused)
        {
            Pass.Point = x;
            Pass.PreviousGradient = previous;
            Pass.Alpha = alpha;
            double fused = Host.GradientOnLine(Pass, needs, out products, out bool hadFault);
            fused = hadFault ? UserValue(alpha) : fused;
            if (!objective.Ties.MustLook(Pass, fused))
            {
                return fused;
            }
        }

        Pass.Point = StoreTrial(alpha);
        double value = jacobian?.TakeWantedGradient(Host) ?? Host.Gradient(Pass);
        if (Ranks.ArePartitioned)
        {
            return CombineShares(value, previous, out products);
        }

        if (objective.Ties.MustLook(Pass, value))
        {
            objective.Ties.NoteLook(Host.MendTies(Pass, Box));
        }

        products = MeasureStoredGradient(previous);
        return value;
    }

    /// <summary>One reduction takes the value, the ties and the products. So a tie is known only once the gradient has been measured.</summary>
    private double CombineShares(double share, double* previous, out GradientProducts products)
    {
        Span<double> sums = [share, Pass.Ties];
        products = MeasureStoredGradient(previous);
        Ranks.Combine(ref products, sums);
        Pass.Ties = sums[1];
        if (objective.Ties.MustLook(Pass, sums[0]))
        {
            objective.Ties.NoteLook(Host.MendTies(Pass, Box));
            products = MeasureStoredGradient(previous);
            Ranks.Combine(ref products);
        }

        return sums[0];
    }

    [MethodImpl(AggressiveInlining)]
    private GradientProducts MeasureStoredGradient(double* previous)
    {
        GradientProducts products;
        if (IsBounded)
        {
            Pass.Loops.Run(new ProjectGradient(Box, Pass.Point, Previous, previous, D), out products);
        }
        else if (needs == FormulaNeeds.Nothing)
        {
            Pass.Loops.Run(new MeasureGradient<WithGG>(Previous, previous, D), out products);
        }
        else
        {
            Pass.Loops.Run(new MeasureGradient<WithYY>(Previous, previous, D), out products);
        }

        return products;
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
            trial = memory.Lend();
        }

        StorePoint(trial, alpha);
        return trial;
    }

    [MethodImpl(AggressiveInlining)]
    private void StorePoint(double* destination, double alpha)
    {
        if (IsBounded)
        {
            Pass.Loops.Run(new ProjectTrial(Box, destination, x, alpha, D));
        }
        else
        {
            Pass.Loops.Run(new AddScaled(destination, x, alpha, D));
        }
    }

    private void SwapGradients()
    {
        double* newest = Previous;
        Previous = G;
        G = newest;
    }
}
