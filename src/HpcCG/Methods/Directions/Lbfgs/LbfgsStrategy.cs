using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>Limited-memory BFGS: Nocedal (1980).</summary>
internal unsafe class LbfgsStrategy(SolveContext context, string name, MinimizeOptions options, int memory)
    : DirectionStrategy(context, name, options.Restart ?? RestartRule.None)
{
    private double* product;

    public override LineSearch DefaultSearch => LooseSearch;

    /// <summary>The steps that the next solve is to remember.</summary>
    public int Steps { get; set; } = memory;

    protected LbfgsHistory History { get; } = new(context);

    protected override void Prepare()
    {
        product = Memory.Lend();
        History.Begin(Steps);
    }

    protected override void Restart(in StepProducts step)
    {
        History.Clear();
        if (History.Scales is null)
        {
            SetSteepestDescent();
            return;
        }

        Engine.Sweep(new MultiplyElements(product, History.Scales, Engine.G));
        SetOppositeOf(product, WantsCurvature);
    }

    [MethodImpl(AggressiveOptimization)]
    protected override bool Continue(in StepProducts step)
    {
        if (IsRestartDue(in step))
        {
            RestartMethod(in step);
            return true;
        }

        History.Add(step.Alpha);
        if (History.Count > 0)
        {
            History.Multiply(product);
            SetOppositeOf(product, wantsCurvature: false);
        }

        return History.Count > 0;
    }
}
