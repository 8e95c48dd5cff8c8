namespace HpcCG.LinearAlgebra;

/// <summary>
/// Divides a factorisation among threads. Small subtrees of the elimination tree are independent, and go whole to one
/// part. The supernodes above them come afterwards, one at a time, with their rows divided.
/// </summary>
internal sealed unsafe class FactorSchedule(MatrixResources resources, FactorStructure structure)
{
    /// <summary>Each part has a map as long as x.</summary>
    public const int MostParts = 16;

    /// <summary>Enough counted work to pay for handing it to another core.</summary>
    private const double LeastPartCost = 20_000;

    private readonly PinnedList<Task> tasks = resources.NewList<Task>();

    /// <summary>The parts into which the subtrees fall.</summary>
    public int Parts { get; private set; }

    /// <summary>The part that factors a supernode, or <see cref="Parts"/> for one above the subtrees.</summary>
    public int PartOf(int node) => Parts == 1 ? 0 : tasks[node].Part;

    /// <summary>The parts into which the rows of a supernode above the subtrees fall.</summary>
    public int RowPartsOf(int node) => (int)Math.Clamp(tasks[node].Cost / LeastPartCost, 1, Parts);

    public void Plan(int threads)
    {
        int cores = Math.Min(threads, Environment.ProcessorCount);
        double total = cores > 1 ? CountCosts() : 0;
        Parts = (int)Math.Clamp(total / (4 * LeastPartCost), 1, Math.Min(MostParts, 2L * Math.Max(cores, 1)));
        if (Parts > 1)
        {
            DealSubtrees(largest: total / (4 * Parts));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private double CountCosts()
    {
        tasks.Count = 0;
        new Span<Task>(tasks.Append(structure.Count), structure.Count).Clear();
        double total = 0;
        for (int k = 0; k < structure.Count; k++)
        {
            ref Task task = ref tasks[k];
            task.Cost = FactorStructure.CostOf(structure[k].Columns, 0);
            foreach ((int source, int from, int to) in structure.UpdatesOf(k))
            {
                double each = (Costs.SparseMultiplyAdd * structure[source].Columns) + Costs.FactorElement;
                task.Cost += each * (to - from) * (structure[source].Rows - from);
            }

            total += task.Cost;
            task.SubtreeCost += task.Cost;
            if (ParentOf(k) is var parent and >= 0)
            {
                tasks[parent].SubtreeCost += task.SubtreeCost;
            }
        }

        return total;
    }

    /// <summary>From the root down, each subtree that is small enough goes to the part with the least work.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void DealSubtrees(double largest)
    {
        Span<double> loads = stackalloc double[Parts];
        loads.Clear();
        for (int k = structure.Count - 1; k >= 0; k--)
        {
            ref Task task = ref tasks[k];
            task.Part = ParentOf(k) is var parent and >= 0 ? tasks[parent].Part : Parts;
            if (task.Part == Parts && task.SubtreeCost <= largest)
            {
                task.Part = IndexOfLeast(loads);
                loads[task.Part] += task.SubtreeCost;
            }
        }
    }

    private static int IndexOfLeast(ReadOnlySpan<double> loads)
    {
        int least = 0;
        for (int part = 1; part < loads.Length; part++)
        {
            least = loads[part] < loads[least] ? part : least;
        }

        return least;
    }

    private int ParentOf(int index)
    {
        ref Supernode node = ref structure[index];
        return node.Rows > node.Columns ? structure.SupernodeOf(structure.RowsOf(node)[node.Columns]) : -1;
    }

    private struct Task
    {
        public double Cost;
        public double SubtreeCost;
        public int Part;
    }
}
