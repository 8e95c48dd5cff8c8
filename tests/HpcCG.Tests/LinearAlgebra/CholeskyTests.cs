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

            store.Sparse.Pattern.Begin(size, double.PositiveInfinity);
            Array.ForEach(rows, row => store.Sparse.Pattern.AddOuterProduct(row, 1));
            Assert.True(store.Sparse.TryPlan(double.PositiveInfinity));
            store.Dense.Plan(size, 0);

            foreach (MatrixSolver solver in new MatrixSolver[] { store.Sparse, store.Dense })
            {
                Assert.All(Solve(solver, rows, right).Zip(answer), pair => Assert.Equal(pair.Second, pair.First, 1e-9));
            }
        }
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

    private static double[] Solve(MatrixSolver solver, RowElement[][] rows, double[] right)
    {
        solver.Clear(null);
        Array.ForEach(rows, row => solver.AddOuterProduct(row, 1));
        Assert.True(solver.TryPrepare(0));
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
