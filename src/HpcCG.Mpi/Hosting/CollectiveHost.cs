using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Mpi.Communication;
using HpcCG.Vectors;

namespace HpcCG.Mpi.Hosting;

/// <summary>Presents the sum of the ranks' objectives to a solver. Each pass runs this rank's own terms, and communicates.</summary>
internal abstract class CollectiveHost : ObjectiveHost
{
    public const string Source = "The objective";

    private protected CollectiveHost(Lockstep lockstep, IObjective objective)
    {
        Lockstep = lockstep;
        Own = Hosts.Bind(null, objective);

        // Ranks whose objectives differ in kind can share only what every objective has: a gradient.
        ObjectiveShape first = lockstep.Communicator.BroadcastValue(Own.Shape, root: 0);
        IsGenerated = !lockstep.Any(!Own.IsGenerated || !first.Equals(Own.Shape));
        Shape = IsGenerated ? first : default;
        HasValue = !lockstep.Any(!Own.HasValue);
    }

    public NonFiniteLog NonFinite { get; } = new();

    /// <summary>The most threads that this rank's own terms have had, beyond those that the solver counts.</summary>
    public virtual int ThreadsUsed => 1;

    internal sealed override ObjectiveShape Shape { get; }

    internal sealed override bool IsGenerated { get; }

    internal sealed override bool HasValue { get; }

    internal sealed override bool IsCollective => true;

    protected Lockstep Lockstep { get; }

    protected ObjectiveHost Own { get; }

    internal sealed override bool TryBind(object objective) => false;

    internal sealed override void Release() => Own.Release();

    protected double OwnValue(Pass pass)
    {
        double value = Lockstep.Guard(Source, (Own, pass), static s => s.Own.Value(s.pass));
        NonFinite.Note(double.IsFinite(value));
        return value;
    }

    protected double OwnGradient(Pass pass) => Lockstep.Guard(Source, (Own, pass), static s => s.Own.Gradient(s.pass));

    /// <summary>Takes this rank's gradient again, looking at both sides of its ties. Tells whether that corrected it.</summary>
    protected bool MendOwnTies(Pass pass, Box box)
    {
        pass.Ties = 0;
        OwnGradient(pass);
        return pass.Ties > 0 && Lockstep.Guard(Source, (Own, pass, box), static s => s.Own.MendTies(s.pass, s.box));
    }

    /// <summary>Runs a pass of second derivatives over this rank's terms.</summary>
    protected void RunOwn<TState>(TState state, Action<ObjectiveHost, TState> run) =>
        Lockstep.Guard(
            Source,
            (Own, state, run),
            static s =>
            {
                s.run(s.Own, s.state);
                return true;
            }
        );

    protected double SumOfUserValues(ReadOnlySpan<double> x) => Lockstep.Sum(Lockstep.Guard(Source, x, Own.UserValue));
}
