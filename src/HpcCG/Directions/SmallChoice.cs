using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Matrices;
using HpcCG.Results;

namespace HpcCG.Directions;

/// <summary>The default for few variables: steps from the generated Hessian where it is cheap and serves, and else BFGS.</summary>
internal sealed class SmallChoice : AutomaticChoice
{
    /// <summary>Up to this size, a factor costs no more than the rest of an iteration.</summary>
    private const int LargestFreeFactor = 16;

    private readonly Engine engine;
    private readonly MinimizeOptions options;
    private readonly DirectionStrategy bfgs;
    private NewtonStrategy? newton;

    public SmallChoice(Engine engine, MinimizeOptions options)
        : base(new ScaledBfgsStrategy(engine, options))
    {
        this.engine = engine;
        this.options = options;
        bfgs = Current;
    }

    public override bool Reconsider(in StepProducts step)
    {
        bool hasFailed = Current == newton && newton.HasFailed;
        if (hasFailed)
        {
            ChangeTo(bfgs, Reason.ModelFailed, isNew: true);
        }

        return hasFailed;
    }

    protected override (DirectionStrategy, Reason) ChooseFirst()
    {
        int n = engine.Length;
        bool isCheap = n <= LargestFreeFactor || Costs.DenseMultiplyAdd * n * n * n <= engine.GradientCost;
        return engine.Shape.HasEntries && isCheap && options.Preconditioner is null
            ? (newton ??= new NewtonStrategy(engine, options), Reason.SmallModel)
            : (bfgs, Reason.FewVariables);
    }
}
