using HpcCG.CompilerServices;
using HpcCG.Solving;
using HpcCG.Vectors;

namespace HpcCG.Steering;

/// <summary>The two-loop recursion of Nocedal (1980). Each of its sweeps also takes the product that the next one needs.</summary>
internal sealed unsafe class LbfgsHelm(Engine engine, string name, MinimizeOptions options, int memory) : Helm(engine, name, options.Restart ?? RestartRule.None)
{
    private readonly Pair[] pairs = new Pair[memory];
    private double* product;
    private int count;
    private int next;

    public override LineSearch DefaultSearch => LooseSearch;

    protected override void Prepare()
    {
        product = Engine.Lend();
        Array.Clear(pairs);
    }

    protected override void Restart(in StepProducts step)
    {
        (count, next) = (0, 0);
        TurnDownhill();
    }

    protected override bool Continue(in StepProducts step)
    {
        if (IsRestartDue(in step))
        {
            StartAfresh(in step);
            return true;
        }

        Remember(step.Alpha);
        if (count > 0)
        {
            MultiplyGradient();
            TurnAgainst(product, wantsCurvature: false);
        }

        return count > 0;
    }

    /// <summary>The pair of a step, the newest being 0.</summary>
    private ref Pair Back(int age) => ref pairs[(next - 1 - age + memory) % memory];

    [MethodImpl(AggressiveOptimization)]
    private void Remember(double alpha)
    {
        ref Pair pair = ref pairs[next];
        if (pair.S is null)
        {
            pair.S = Engine.Lend();
            pair.Y = Engine.Lend();
        }

        Products products = Engine.Sweep(new StoreSecant(pair.S, pair.Y, alpha, Engine.D, Engine.G, Engine.Previous, Engine.IsBounded));
        (pair.SY, pair.Scale) = (products.GD, products.GD / products.YY);

        // A pair without positive curvature is dropped, and has overwritten the oldest.
        (count, next) = pair.Scale is > 0 and < double.PositiveInfinity ? (Math.Min(memory, count + 1), (next + 1) % memory) : (Math.Min(memory - 1, count), next);
    }

    [MethodImpl(AggressiveOptimization)]
    private void MultiplyGradient()
    {
        double dot = Engine.Sweep(new Dot(Engine.G, Back(0).S)).GD;
        for (int age = 0; age < count; age++)
        {
            ref Pair pair = ref Back(age);
            pair.Weight = dot / pair.SY;
            double scale = age == count - 1 ? Back(0).Scale : 1;
            dot = Engine.Sweep(new AddScaledAndDot(product, scale, age == 0 ? Engine.G : product, -scale * pair.Weight, pair.Y, age == count - 1 ? pair.Y : Back(age + 1).S)).GD;
        }

        for (int age = count - 1; age >= 0; age--)
        {
            ref Pair pair = ref Back(age);
            dot = Engine.Sweep(new AddScaledAndDot(product, 1, product, pair.Weight - (dot / pair.SY), pair.S, age == 0 ? pair.S : Back(age - 1).Y)).GD;
        }
    }

    private struct Pair
    {
        public double* S;
        public double* Y;
        public double SY;
        public double Scale;
        public double Weight;
    }
}
