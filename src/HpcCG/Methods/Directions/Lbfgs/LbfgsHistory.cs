using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>
/// The last few steps and changes in the gradient. It keeps their dot products, so the two-loop recursion runs on numbers
/// alone, and an iteration sweeps the vectors twice (Byrd, Nocedal and Schnabel, 1994).
/// </summary>
internal sealed unsafe class LbfgsHistory(SolveContext context)
{
    /// <summary>The newest first. Those beyond the count keep their vectors for later.</summary>
    private SecantPair* pairs;
    private PairProducts* products;
    private PairProducts* measured;

    /// <summary>For pairs of two ages: the older's s times the newer's y, and the one's y times W times the other's.</summary>
    private double* sy;
    private double* yWy;
    private double* scales;
    private bool areScalesNew;
    private int memory;

    public int Count { get; private set; }

    /// <summary>The diagonal W of the first matrix, up to a factor; null for the identity. Set it again if it is overwritten.</summary>
    public double* Scales
    {
        get => scales;
        set
        {
            areScalesNew |= value is not null || scales is not null;
            scales = value;
        }
    }

    public ref readonly SecantPair Newest => ref pairs[0];

    private Engine Engine => context.Engine;

    public void Begin(int steps)
    {
        memory = steps;
        pairs = (SecantPair*)context.Memory.Lend(memory * ((3L * PairProducts.Length) + (2L * memory)));
        new Span<SecantPair>(pairs, memory).Clear();
        products = (PairProducts*)(pairs + memory);
        measured = products + memory;
        sy = (double*)(measured + memory);
        yWy = sy + (memory * memory);
        scales = null;
        areScalesNew = false;
        Count = 0;
    }

    public void Clear() => Count = 0;

    /// <summary>Takes the last step, in the first sweep. One without positive curvature is dropped, and may have overwritten the oldest.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Add(double alpha)
    {
        int older = Math.Min(Count, memory - 1);
        MakeRoom(older);

        // With bounds, y leaves out the variables that did not move, and so is not the whole change in g.
        bool isDirect = areScalesNew || context.Variables.IsBounded;
        Measure(alpha, older + 1, isDirect);
        bool isKept = measured[0].SY / measured[0].YWY is > 0 and < double.PositiveInfinity;
        Count = isKept ? older + 1 : older;
        if (isKept)
        {
            KeepProducts(isDirect);
        }
        else
        {
            DropNewest();
        }

        if (areScalesNew)
        {
            RescaleProducts(from: isKept ? 1 : 0);
            areScalesNew = false;
        }
    }

    /// <summary>Multiplies the gradient by the inverse of the matrix, in the second sweep.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Multiply(double* product)
    {
        double gamma = sy[0] / yWy[0];
        for (int i = 0; i < Count; i++)
        {
            double dot = products[i].SG;
            for (int newer = 0; newer < i; newer++)
            {
                dot -= pairs[newer].OnS * sy[(i * memory) + newer];
            }

            pairs[i].OnS = dot / sy[(i * memory) + i];
            pairs[i].OnY = -gamma * pairs[i].OnS;
        }

        for (int i = Count - 1; i >= 0; i--)
        {
            double dot = gamma * products[i].YWG;
            for (int j = 0; j < Count; j++)
            {
                dot += (pairs[j].OnY * yWy[(i * memory) + j]) + (j > i ? pairs[j].OnS * sy[(j * memory) + i] : 0);
            }

            pairs[i].OnS -= dot / sy[(i * memory) + i];
        }

        Engine.Sweep(new CombinePairs(product, gamma, Engine.G, scales, pairs, Count));
    }

    [MethodImpl(AggressiveInlining)]
    private void MakeRoom(int older)
    {
        SecantPair spare = pairs[older];
        for (int age = older; age > 0; age--)
        {
            pairs[age] = pairs[age - 1];
        }

        pairs[0] = spare.S is null ? new SecantPair { S = context.Memory.Lend(), Y = context.Memory.Lend() } : spare;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Measure(double alpha, int count, bool isDirect)
    {
        MeasurePairs loop = new()
        {
            Secant = Engine.SecantLoop(pairs[0].S, pairs[0].Y, alpha),
            Pairs = pairs,
            Count = count,
            CountWithY = isDirect ? count : 1,
            G = Engine.G,
            Scales = scales,
        };
        Engine.SweepSums(in loop, new Span<double>(measured, count * PairProducts.Length));
    }

    [MethodImpl(AggressiveOptimization)]
    private void KeepProducts(bool isDirect)
    {
        for (int i = Count - 1; i >= 0; i--)
        {
            for (int j = 1; j < Count && i > 0; j++)
            {
                sy[(i * memory) + j] = sy[((i - 1) * memory) + j - 1];
                yWy[(i * memory) + j] = yWy[((i - 1) * memory) + j - 1];
            }

            bool isMeasured = isDirect || i == 0;
            sy[i * memory] = isMeasured ? measured[i].SY : measured[i].SG - products[i - 1].SG;
            yWy[i * memory] = isMeasured ? measured[i].YWY : measured[i].YWG - products[i - 1].YWG;
            products[i] = measured[i];
        }

        for (int j = 1; j < Count; j++)
        {
            yWy[j] = yWy[j * memory];
        }
    }

    private void DropNewest()
    {
        SecantPair spare = pairs[0];
        for (int age = 0; age < Count; age++)
        {
            pairs[age] = pairs[age + 1];
            products[age] = measured[age + 1];
        }

        pairs[Count] = spare;
    }

    /// <summary>The products among the older pairs, for new scales.</summary>
    private void RescaleProducts(int from)
    {
        for (int i = from; i < Count; i++)
        {
            for (int j = i; j < Count; j++)
            {
                yWy[(i * memory) + j] = yWy[(j * memory) + i] = scales is null
                    ? Engine.SweepSum(new Dot(pairs[i].Y, pairs[j].Y))
                    : Engine.SweepSum(new WeightedDot(pairs[i].Y, scales, pairs[j].Y));
            }
        }
    }
}
