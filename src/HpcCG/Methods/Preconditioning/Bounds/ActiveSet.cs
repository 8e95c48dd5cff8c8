using HpcCG.Evaluation;

namespace HpcCG.Preconditioning;

/// <summary>The variables that bounds held when a matrix was last made. Where those keep changing, it finds the right ones at a stroke.</summary>
internal sealed unsafe class ActiveSet(SolveContext context)
{
    /// <summary>A few projected steps settle most sets, for a fraction of the cost of an interior-point solve.</summary>
    private const int FirstPatience = 3;

    private InteriorPoint? interiorPoint;
    private int changes;
    private int patience = FirstPatience;

    /// <summary>Nonzero for each of them. Null without bounds.</summary>
    public byte* Held { get; private set; }

    public void Begin()
    {
        Held = null;
        changes = 0;
        patience = FirstPatience;
        interiorPoint?.Begin();
    }

    /// <summary>Whether the bounds now hold others.</summary>
    public bool HasChanged() => Held is not null && context.Variables.Ranks.Any(HasOwnChanged());

    /// <summary>Notes those that the bounds hold now.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Take()
    {
        if (!context.Variables.IsBounded)
        {
            return;
        }

        changes += Held is not null && HasOwnChanged() ? 1 : 0;
        Held = Held is null ? context.Memory.LendFlags() : Held;
        for (int i = 0; i < context.Variables.Length; i++)
        {
            Held[i] = context.Engine.IsHeld(i) ? (byte)1 : (byte)0;
        }
    }

    /// <summary>Whether they have changed often enough to call for the model's own minimum. A rank that owns part of x has only part of the model.</summary>
    public bool IsUnsettled => changes >= patience && !context.Variables.Ranks.ArePartitioned;

    /// <summary>Makes the engine's direction the step to the minimum of the model within the bounds. It overwrites the model's matrix.</summary>
    public bool TryWriteStep(IQuadraticModel model)
    {
        changes = 0;
        patience *= 2;
        try
        {
            return (interiorPoint ??= new InteriorPoint(context)).TryWriteStep(model);
        }
        catch (OutOfMemoryException) when (!context.Objective.IsCollective)
        {
            patience = int.MaxValue;
            return false;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private bool HasOwnChanged()
    {
        for (int i = 0; i < context.Variables.Length; i++)
        {
            if (context.Engine.IsHeld(i) != (Held[i] != 0))
            {
                return true;
            }
        }

        return false;
    }
}
