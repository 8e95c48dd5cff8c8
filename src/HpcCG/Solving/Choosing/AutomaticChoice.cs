using HpcCG.Directions;
using HpcCG.Results;

namespace HpcCG.Choosing;

/// <summary>A choice that can change during a solve, and keeps the counts of the strategies that it has left.</summary>
internal abstract class AutomaticChoice(DirectionStrategy first) : MethodChoice(first)
{
    private bool wantsCurvature;
    private int earlierRestarts;
    private int earlierResets;
    private bool hadPreconditioned;

    public override int Restarts => earlierRestarts + base.Restarts;

    public override int Resets => earlierResets + base.Resets;

    public override bool HasPreconditioned => hadPreconditioned || base.HasPreconditioned;

    public sealed override void Begin(bool wantsCurvature)
    {
        this.wantsCurvature = wantsCurvature;
        earlierRestarts = 0;
        earlierResets = 0;
        hadPreconditioned = false;
        (Current, Reason) = ChooseFirst();
        Current.Begin(wantsCurvature);
    }

    protected abstract (DirectionStrategy Strategy, Reason Reason) ChooseFirst();

    /// <summary>Goes on with another strategy. One that this solve has used before keeps its memory.</summary>
    protected void ChangeTo(DirectionStrategy strategy, Reason reason, bool isNew)
    {
        earlierRestarts = Restarts;
        earlierResets = Resets;
        hadPreconditioned = HasPreconditioned;
        Current = strategy;
        Reason = reason;
        if (isNew)
        {
            strategy.Begin(wantsCurvature);
        }

        strategy.ClearCounts();
    }
}
