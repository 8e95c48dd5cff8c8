using HpcCG.CompilerServices;
using HpcCG.Directions;
using HpcCG.Evaluation;
using HpcCG.Results;

namespace HpcCG.Choosing;

/// <summary>The default for few variables: steps from the generated Hessian where it is cheap and serves, and else BFGS.</summary>
internal sealed class SmallChoice : AutomaticChoice
{
    private readonly SolveContext context;
    private readonly MinimizeOptions options;
    private readonly DirectionStrategy bfgs;
    private NewtonStrategy? newton;

    public SmallChoice(SolveContext context, MinimizeOptions options)
        : base(new ScaledBfgsStrategy(context, options))
    {
        this.context = context;
        this.options = options;
        bfgs = Current;
    }

    public override void BeforeStart()
    {
        if (
            MethodRules.TakesGradientsFromJacobian(
                ProblemFacts.Of(context, options),
                System.Numerics.Vector<double>.Count
            )
        )
        {
            context.Engine.Jacobian.IsAlwaysWanted = true;
        }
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
        (MethodKind kind, Reason reason) = MethodRules.ForFewVariables(ProblemFacts.Of(context, options));
        return (kind == MethodKind.Newton ? newton ??= new NewtonStrategy(context, options) : bfgs, reason);
    }
}
