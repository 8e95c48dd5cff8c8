using System.Numerics;
using HpcCG.LinearAlgebra;
using HpcCG.Threading;

namespace HpcCG.Tests.LinearAlgebra;

[Trait("Category", "Kernels")]
public class ProbedMatrixTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(7, 16, 16)]
    [InlineData(50, 17, 3)]
    [InlineData(3000, 1025, 4)]
    public void It_finds_every_entry_of_a_random_matrix(int rows, int columns, int mostInARow)
    {
        Random random = new(rows);
        RowElement[] Row() =>
            [
                .. Enumerable
                    .Range(0, random.Next(mostInARow + 1))
                    .Select(_ => random.Next(columns))
                    .Distinct()
                    .Order()
                    .Select(j => new RowElement(j, random.Next(2) - 0.5)),
            ];
        Known known = new([.. Enumerable.Range(0, rows).Select(_ => Row())], columns);
        ProbedMatrix probed = NewMatrix();
        Assert.True(probed.TryFindPattern(known, columns, mostSweeps: 1000) && probed.TryEvaluate(known));
        Assert.All(Enumerable.Range(0, rows), row => Assert.Equal(known.Rows[row], probed[row].ToArray()));
    }

    [Fact]
    public void A_long_chain_takes_a_few_sweeps_for_each_level()
    {
        Known chain = Chain(50_000);
        ProbedMatrix probed = NewMatrix();
        Assert.True(probed.TryFindPattern(chain, 50_000, mostSweeps: 50) && probed.TryEvaluate(chain));
        Assert.InRange(probed.Sweeps, 1, 2);
    }

    [Fact]
    public void A_dense_row_is_given_up_within_the_budget()
    {
        Known dense = new(
            [
                [.. Enumerable.Range(0, 5000).Select(j => new RowElement(j, 1))],
            ],
            5000
        );
        Assert.False(NewMatrix().TryFindPattern(dense, 5000, mostSweeps: 100));
        Assert.InRange(dense.Sweeps, 1, 100);
    }

    [Fact]
    public void An_entry_outside_the_pattern_is_noticed_and_the_last_values_stay()
    {
        Known chain = Chain(100);
        ProbedMatrix probed = NewMatrix();
        Assert.True(probed.TryFindPattern(chain, 100, mostSweeps: 100) && probed.TryEvaluate(chain));
        RowElement[] before = chain.Rows[5];
        chain.Rows[5] = [.. before, new(70, 0.25)];
        Assert.False(probed.TryEvaluate(chain));
        Assert.Equal(before, probed[5].ToArray());
    }

    private static ProbedMatrix NewMatrix() => new(new MatrixResources(new Scheduler(), new Deadline()));

    private static Known Chain(int length) =>
        new([.. Enumerable.Range(1, length - 1).Select(j => new RowElement[] { new(j - 1, -1), new(j, 1) })], length);

    private sealed class Known(RowElement[][] rows, int columns) : IProbedMatrix
    {
        private readonly Vector<double>[] seeds = new Vector<double>[columns];
        private Vector<double>[] products;

        public RowElement[][] Rows => rows;

        public int Sweeps { get; private set; }

        public Span<Vector<double>> Seeds => seeds;

        public ReadOnlySpan<Vector<double>> Products => products;

        public bool TryMultiply()
        {
            Sweeps++;
            products =
            [
                .. rows.Select(row =>
                    row.Aggregate(Vector<double>.Zero, (sum, element) => sum + (element.Value * seeds[element.Index]))
                ),
            ];
            return true;
        }
    }
}
