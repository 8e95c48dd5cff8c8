using HpcCG.Arguments;
using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>
/// An objective and its constraints, in the user's units. The Lagrangian is a weight times f, plus each constraint's value
/// times a multiplier. Slacks for kinks follow x among the variables, and their constraints follow the user's.
/// </summary>
internal abstract unsafe class Functions
{
    private readonly PinnedList<Sense> senses;
    private Budget budget;

    protected Functions(MatrixResources resources) => senses = resources.NewList<Sense>();

    /// <summary>The user's own constraints, at the last point that they were asked for.</summary>
    public Constraints Own { get; } = new();

    public ObjectiveHost Host { get; private set; } = null!;

    /// <summary>The length of x.</summary>
    public int Length { get; private set; }

    /// <summary>The number of the user's constraints.</summary>
    public int Count { get; private set; }

    public int Slacks { get; private set; }

    public int Variables => Length + Slacks;

    public int Rows => Count + (2 * Slacks);

    /// <summary>For each row.</summary>
    public Sense* Senses => senses.Items;

    public int Evaluations
    {
        get => budget.Evaluations;
        set => budget.Evaluations = value;
    }

    /// <summary>The limit that has been met, if any.</summary>
    public MinimizeStatus Stop { get; private set; }

    protected virtual LagrangianTraits Traits => LagrangianTraits.HasConstraints | LagrangianTraits.LacksCurvature;

    /// <summary>Whether f is quadratic and the constraints are linear, as things now stand.</summary>
    public bool IsQuadratic => Has(LagrangianTraits.IsQuadratic) && (Slacks > 0 || !Has(LagrangianTraits.HasKinks));

    public MinimizeOptions Options { get; private set; } = null!;

    protected Pass Pass { get; } = new();

    public long Bytes => Pass.Bytes + Own.Bytes;

    public int ThreadsUsed => Pass.Scheduler.ThreadsUsed;

    public bool Has(LagrangianTraits trait) => (Traits & trait) != 0;

    public double LowerBound(int variable) =>
        variable < Length ? Options.Lower?[variable] ?? double.NegativeInfinity : double.NegativeInfinity;

    public double UpperBound(int variable) =>
        variable < Length ? Options.Upper?[variable] ?? double.PositiveInfinity : double.PositiveInfinity;

    /// <summary>Begins a solve, with no slacks. The user's own method tells what the constraints are.</summary>
    public void Begin(ObjectiveHost host, ReadOnlySpan<double> start, MinimizeOptions options, Budget limits)
    {
        (Host, Length, Options, budget, Stop) = (host, start.Length, options, limits, MinimizeStatus.Running);
        Own.Clear();
        Constrain(start);
        Count = Own.Senses.Length;
        senses.Resize(Count);
        Own.Senses.CopyTo(senses.Span);
        UseSlacks(0);
    }

    /// <summary>Gives each kink a slack, and returns where those start. Empty if there are none.</summary>
    public ReadOnlySpan<double> Relax(double* x)
    {
        ReadOnlySpan<double> kinks = ListKinks(x);
        UseSlacks(kinks.Length);
        return kinks;
    }

    public void UseSlacks(int slacks)
    {
        Slacks = slacks;
        senses.Count = Count;
        new Span<Sense>(senses.Append(2 * slacks), 2 * slacks).Fill(Sense.AtLeast);
        Prepare();
    }

    /// <summary>Counts an evaluation, unless a limit has been met. The start is always allowed.</summary>
    public bool TryCountEvaluation()
    {
        bool mayGoOn = budget.Evaluations == 0 || !MustStop();
        budget.Evaluations += mayGoOn ? 1 : 0;
        return mayGoOn;
    }

    public bool MustStop() => (Stop = Stop == MinimizeStatus.Running ? budget.Check() : Stop) != MinimizeStatus.Running;

    /// <summary>Fills <see cref="Own"/>.</summary>
    /// <exception cref="InvalidOperationException">The constraints are not those of the start.</exception>
    public void TakeOwn(double* x, int toName = -1)
    {
        Own.Clear(toName);
        Constrain(new ReadOnlySpan<double>(x, Length));
        if (!MemoryMarshal.AsBytes(Own.Senses).SequenceEqual(MemoryMarshal.AsBytes(senses.Span[..Count])))
        {
            string change =
                Own.Senses.Length == Count
                    ? "constraints of other kinds than"
                    : Require.Text($"{Own.Senses.Length} constraints, and {Count}");
            throw new InvalidOperationException(
                $"At one point Constrain gave {change} at the start. Which constraints there are must not depend on x."
            );
        }
    }

    /// <summary>The Lagrangian, which is f if there are no multipliers.</summary>
    /// <param name="x">The variables.</param>
    /// <param name="weight">That of f.</param>
    /// <param name="multipliers">One for each row, or null for zeros.</param>
    /// <param name="gradient">Receives its gradient.</param>
    /// <param name="values">Receives the value of each row.</param>
    public abstract double Evaluate(double* x, double weight, double* multipliers, double* gradient, double* values);

    /// <summary>Writes every element of the Jacobian, by rows.</summary>
    public abstract void WriteJacobian(double* x, double* jacobian);

    /// <summary>Lets go of the user's data.</summary>
    public virtual void Release() => (Host, Options) = (null!, null!);

    protected abstract void Constrain(ReadOnlySpan<double> x);

    /// <summary>Takes the memory for the present numbers of variables and rows.</summary>
    protected abstract void Prepare();

    protected virtual ReadOnlySpan<double> ListKinks(double* x) => [];

    protected void BeginPass(int length) => Pass.Begin(length, Options.Threads == 0 ? int.MaxValue : Options.Threads);
}
