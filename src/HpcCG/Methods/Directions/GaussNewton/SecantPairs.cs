using HpcCG.Evaluation;
using HpcCG.Preconditioning;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>Corrects a factor by the last few steps, in the two-loop recursion of Nocedal (1980). Its sweeps cost little beside the solve.</summary>
internal sealed unsafe class SecantPairs(SolveContext context)
{
    private const int Capacity = 5;

    private readonly Pair[] pairs = new Pair[Capacity];
    private int count;
    private int next;

    private Engine Engine => context.Engine;

    public void Begin()
    {
        Array.Clear(pairs);
        Clear();
    }

    public void Clear() => count = next = 0;

    /// <summary>Remembers the last step, and tells whether it had the positive curvature that this needs.</summary>
    public bool TryAdd(double alpha)
    {
        ref Pair pair = ref pairs[next];
        if (pair.S is null)
        {
            pair.S = context.Memory.Lend();
            pair.Y = context.Memory.Lend();
        }

        pair.SY = Engine.StoreSecant(pair.S, pair.Y, alpha).SY;
        count = Math.Min(Capacity, count + 1);
        next = (next + 1) % Capacity;
        return pair.SY > 0;
    }

    /// <summary>Multiplies the gradient by the corrected inverse.</summary>
    public void Solve(HessianSolver matrix, double* product)
    {
        double* right = Engine.G;
        for (int age = 0; age < count; age++, right = product)
        {
            ref Pair pair = ref Back(age);
            pair.Weight = Engine.Dot(right, pair.S) / pair.SY;
            Engine.Sweep(new AddScaled(product, right, -pair.Weight, pair.Y));
        }

        matrix.Solve(right, product);
        for (int age = count - 1; age >= 0; age--)
        {
            ref Pair pair = ref Back(age);
            Engine.Sweep(
                new AddScaled(product, product, pair.Weight - (Engine.Dot(product, pair.Y) / pair.SY), pair.S)
            );
        }
    }

    private ref Pair Back(int age) => ref pairs[(next - 1 - age + Capacity) % Capacity];

    private struct Pair
    {
        public double* S;
        public double* Y;
        public double SY;
        public double Weight;
    }
}
