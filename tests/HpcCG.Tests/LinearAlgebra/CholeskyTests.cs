using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;

namespace HpcCG.Tests.LinearAlgebra;

[Trait("Category", "Kernels")]
public unsafe class CholeskyTests
{
    [Fact]
    public void Both_factors_solve_random_systems()
    {
        MatrixStore store = new SolveContext().Matrices;
        for (int seed = 0; seed < 150; seed++)
        {
            Random random = new(seed);
            int size = random.Next(1, 160);
            RowElement[][] rows = RandomRows(random, size);
            double[] answer = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())];
            double[] right = new double[size];
            foreach (RowElement[] row in rows)
            {
                double product = row.Sum(element => element.Value * answer[element.Index]);
                Array.ForEach(row, element => right[element.Index] += product * element.Value);
            }

            Plan(store, size, rows);

            foreach (MatrixSolver solver in new MatrixSolver[] { store.Sparse, store.Dense })
            {
                Assert.All(Solve(solver, rows, right).Zip(answer), pair => Assert.Equal(pair.Second, pair.First, 1e-9));
            }
        }
    }

    [Fact]
    public void Hubs_long_rows_and_held_variables_are_solved_alike_by_both()
    {
        MatrixStore store = new SolveContext().Matrices;
        for (int seed = 0; seed < 12; seed++)
        {
            Random random = new(seed);
            int size = random.Next(300, 900);
            RowElement[] Row(params IEnumerable<int> indices) =>
                [.. indices.Select(i => new RowElement(i, random.NextDouble() - 0.5))];
            RowElement[][] rows =
            [
                .. Enumerable.Range(0, size).Select(i => new[] { new RowElement(i, 0.1) }),
                .. Enumerable
                    .Range(0, size)
                    .SelectMany(i =>
                        Enumerable.Range(0, 1 + (seed % 2 * 9)).Select(_ => Row(i, (i + 1) % size, i % 3))
                    ),
                .. Enumerable.Range(0, seed % 3).Select(_ => Row(Enumerable.Range(0, size))),
            ];
            byte[] held = [.. Enumerable.Range(0, size).Select(_ => random.Next(10) == 0 ? (byte)1 : (byte)0)];
            double[] right = [.. held.Select(isHeld => isHeld == 0 ? random.NextDouble() : 0)];
            Plan(store, size, rows);

            Assert.Equal(seed % 3, store.Sparse.Pattern.LongRows);
            Near.Equal(
                Solve(store.Dense, rows, right, held),
                Solve(store.Sparse, rows, right, held),
                1e-9,
                leastScale: 1
            );
        }
    }

    [Fact]
    public void A_step_is_at_right_angles_to_a_direction_that_a_block_leaves_free()
    {
        // The first two columns are in proportion, and the first is tiny, as for a quaternion near the identity.
        RowElement[][] rows =
        [
            [new(0, 1e-5), new(1, -1), new(2, 1)],
            [new(0, 2e-5), new(1, -2), new(2, 0)],
        ];
        MatrixStore store = new SolveContext().Matrices;
        Plan(store, 3, rows);

        double[] step = Solve(store.Sparse, rows, right: [5e-5, -5, 1]);

        Near.Equal([1e-5, -1, 0], step, 1e-8, leastScale: 1);
    }

    [Fact]
    [Trait("Category", "Threads")]
    public void A_large_factor_is_shared_among_threads_with_the_same_bits()
    {
        const int Side = 40;
        const int Size = Side * Side;
        Random random = new(1);
        RowElement[][] rows =
        [
            .. from i in Enumerable.Range(0, Size)
            from reach in new[] { 1, Side, 7 * Side + 3, Size }
            select new RowElement[] { new(i, 1), new((i + reach) % Size, random.NextDouble() - 0.5) },
        ];
        double[] right = random.Uniform(Size);
        double[] SolveOn(int threads)
        {
            SolveContext context = new();
            context.Engine.Pass.Scheduler.Begin(threads);
            Plan(context.Matrices, Size, rows);
            double[] sparse = Solve(context.Matrices.Sparse, rows, right);
            Assert.Equal(threads > 1 && Environment.ProcessorCount > 1, context.Engine.Pass.Scheduler.IsLarge);
            return [.. sparse, .. Solve(context.Matrices.Dense, rows, right)];
        }

        double[] alone = SolveOn(threads: 1);

        Near.Equal(alone[..Size], alone[Size..], 1e-9, leastScale: 1);
        Assert.Equal(alone, SolveOn(threads: 2));
        Assert.Equal(alone, SolveOn(threads: 16));
    }

    [Fact]
    public void Ordering_factoring_and_multigrid_give_up_once_the_deadline_has_passed()
    {
        RowElement[][] rows =
        [
            .. Enumerable.Range(0, 400).Select(i => new RowElement[] { new(i, 2), new((i + 1) % 400, -1) }),
        ];
        using CancellationTokenSource source = new();
        SolveContext context = new();
        context.Deadline.Begin(null, null, source.Token);
        MatrixStore store = context.Matrices;
        Plan(store, 400, rows);
        store.Multigrid.Plan(new GridShape(1, 20, 20, 1), 1200);
        MatrixSolver[] solvers = [store.Sparse, store.Dense, store.Multigrid];
        Array.ForEach(solvers, solver => Solve(solver, rows, new double[400]));

        source.Cancel();

        Assert.All(solvers, solver => Assert.False(TryPrepare(solver, rows, held: null)));
        store.Sparse.ForgetOrder();
        Assert.False(store.Sparse.TryPlan(double.PositiveInfinity));
    }

    [Fact]
    public void An_indefinite_matrix_is_refused_until_it_is_shifted()
    {
        DenseCholesky dense = new SolveContext().Matrices.Dense;
        dense.Plan(2, 0);
        bool Prepares(double shift)
        {
            dense.Clear(null);
            dense.Add([new(0, 0, 0.5), new(1, 1, 0.5), new(0, 1, 1.5)]);
            return dense.TryPrepare(shift);
        }

        Assert.False(Prepares(0));
        Assert.True(Prepares(1));
    }

    /// <summary>A row for each variable alone, and rows over points of one to three coordinates.</summary>
    private static RowElement[][] RandomRows(Random random, int size)
    {
        int block = random.Next(1, 4);
        RowElement[] Row() =>
            [
                .. Enumerable
                    .Range(0, random.Next(20) == 0 ? 12 : 2)
                    .SelectMany(_ => Enumerable.Range(random.Next(size) / block * block, block))
                    .Where(index => index < size)
                    .Select(index => new RowElement(index, random.NextDouble() - 0.5)),
            ];
        return
        [
            .. Enumerable.Range(0, size).Select(i => new[] { new RowElement(i, 1) }),
            .. Enumerable.Range(0, random.Next(2 * size)).Select(_ => Row()),
        ];
    }

    private static void Plan(MatrixStore store, int size, RowElement[][] rows)
    {
        store.Sparse.Pattern.Begin(size, double.PositiveInfinity);
        Array.ForEach(rows, row => store.Sparse.Pattern.AddOuterProduct(row, 1));
        Assert.True(store.Sparse.TryPlan(double.PositiveInfinity));
        store.Dense.Plan(size, 0);
    }

    private static bool TryPrepare(MatrixSolver solver, RowElement[][] rows, byte[] held)
    {
        fixed (byte* marks = held)
        {
            solver.Clear(marks);
            Array.ForEach(rows, row => solver.AddOuterProduct(row, 1));
            return solver.TryPrepare(0);
        }
    }

    private static double[] Solve(MatrixSolver solver, RowElement[][] rows, double[] right, byte[] held = null)
    {
        Assert.True(TryPrepare(solver, rows, held));
        double[] result = new double[right.Length];
        fixed (
            double* source = right,
                target = result
        )
        {
            solver.Solve(source, target);
        }

        return result;
    }
}
