using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>The two-loop recursion of Nocedal (1980). Each of its sweeps also takes the product that the next one needs.</summary>
internal unsafe class LbfgsStrategy(SolveContext context, string name, MinimizeOptions options, int memory)
    : DirectionStrategy(context, name, options.Restart ?? RestartRule.None)
{
    private readonly Pair[] pairs = new Pair[memory];
    private double* product;
    private int count;
    private int next;

    public override LineSearch DefaultSearch => LooseSearch;

    /// <summary>The diagonal of the first matrix, up to a factor; null for the identity.</summary>
    protected double* Scales { get; set; }

    protected override void Prepare()
    {
        product = Memory.Lend();
        Array.Clear(pairs);
        Scales = null;
    }

    protected override void Restart(in StepProducts step)
    {
        count = 0;
        next = 0;
        if (Scales is null)
        {
            SetSteepestDescent();
            return;
        }

        Engine.Sweep(new MultiplyElements(product, Scales, Engine.G));
        SetOppositeOf(product, WantsCurvature);
    }

    protected override bool Continue(in StepProducts step)
    {
        if (IsRestartDue(in step))
        {
            RestartMethod(in step);
            return true;
        }

        Remember(step.Alpha);
        if (count > 0)
        {
            MultiplyGradient();
            SetOppositeOf(product, wantsCurvature: false);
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
            pair.S = Memory.Lend();
            pair.Y = Memory.Lend();
        }

        SecantProducts products = Engine.StoreSecant(pair.S, pair.Y, alpha);
        pair.SY = products.SY;
        pair.Scale = products.SY / (Scales is null ? products.YY : ScaleAndDot(product, pair.Y, pair.Y));
        if (pair.Scale is > 0 and < double.PositiveInfinity)
        {
            count = Math.Min(memory, count + 1);
            next = (next + 1) % memory;
        }
        else
        {
            // A pair without positive curvature is dropped, and has overwritten the oldest.
            count = Math.Min(memory - 1, count);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void MultiplyGradient()
    {
        double dot = Engine.SweepSum(new Dot(Engine.G, Back(0).S));
        for (int age = 0; age < count; age++)
        {
            ref Pair pair = ref Back(age);
            pair.Weight = dot / pair.SY;
            bool isOldest = age == count - 1;
            double scale = isOldest ? Back(0).Scale : 1;
            double* source = age == 0 ? Engine.G : product;
            double* partner = isOldest ? pair.Y : Back(age + 1).S;
            dot = Engine.SweepSum(new AddScaledAndDot(product, scale, source, -scale * pair.Weight, pair.Y, partner));
        }

        dot = Scales is null ? dot : ScaleAndDot(product, product, Back(count - 1).Y);
        for (int age = count - 1; age >= 0; age--)
        {
            ref Pair pair = ref Back(age);
            double* partner = age == 0 ? pair.S : Back(age - 1).Y;
            dot = Engine.SweepSum(
                new AddScaledAndDot(product, 1, product, pair.Weight - (dot / pair.SY), pair.S, partner)
            );
        }
    }

    private double ScaleAndDot(double* scaled, double* vector, double* partner)
    {
        Engine.Sweep(new MultiplyElements(scaled, Scales, vector));
        return Engine.Dot(scaled, partner);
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
