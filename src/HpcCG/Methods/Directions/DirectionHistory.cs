using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>The last few directions, each times its weight. A vector is borrowed only when it is first needed.</summary>
internal sealed unsafe class DirectionHistory(SolveContext context, int capacity)
{
    private readonly double*[] directions = new double*[capacity];
    private int borrowed;
    private int next;

    public int Count { get; private set; }

    public void Begin()
    {
        borrowed = 0;
        next = 0;
        Count = 0;
    }

    public void Clear()
    {
        next = 0;
        Count = 0;
    }

    public void AddCurrentDirection(double weight)
    {
        if (capacity == 0)
        {
            return;
        }

        if (next == borrowed)
        {
            directions[borrowed++] = context.Memory.Lend();
        }

        context.Engine.Sweep(new Scale(directions[next], weight, context.Engine.D));
        next = (next + 1) % capacity;
        Count = Math.Min(capacity, Count + 1);
    }

    /// <summary>Sets the sum to a multiple of the gradient plus the weighted directions.</summary>
    public void Sum(double* sum, double onGradient)
    {
        context.Engine.Sweep(new Scale(sum, onGradient, context.Engine.G));
        for (int k = 0; k < Count; k++)
        {
            context.Engine.Sweep(new AddScaled(sum, sum, 1, directions[k]));
        }
    }
}
