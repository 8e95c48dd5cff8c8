namespace HpcCG.Tests.Kernels.CompilerServices;

/// <summary>Objectives in loop form, on inputs that are out of the ordinary.</summary>
[Trait("Category", "Kernels")]
public partial class LoopRunTests
{
    [Theory]
    [InlineData(9, 12, 12, 0)]
    [InlineData(12, 11, 12, 0)]
    [InlineData(12, 12, 11, 0)]
    [InlineData(12, 12, 12, 12)]
    [InlineData(12, 12, 12, -1)]
    public void An_index_out_of_range_gives_the_exception_of_the_method(
        int variables,
        int width,
        int weights,
        int pick
    ) =>
        Assert.Throws<IndexOutOfRangeException>(() =>
            new Field(12, width, new double[weights], [0, 1, 2, 3, pick]).GradientAt(new double[variables])
        );

    [Theory]
    [InlineData(-1, 3)]
    [InlineData(int.MinValue, 3)]
    public void A_negative_size_gives_the_exception_of_the_method(int length, int width) =>
        Assert.Throws<OverflowException>(() => new Field(length, width, new double[12], []).GradientAt(new double[12]));

    [Fact]
    public void A_size_that_wraps_is_not_taken_for_a_small_one() =>
        Assert.Throws<OutOfMemoryException>(() =>
            new Field(1 << 16, (1 << 16) + 1, new double[12], []).GradientAt(new double[12])
        );

    [Fact]
    public void Loops_that_never_run_may_name_data_that_is_not_there()
    {
        double[] gradient = [double.NaN];
        Assert.Equal(9, new Field(0, 0, [], []).ValueAndGradient([3], gradient));
        Assert.Equal([6], gradient);
    }

    [Fact]
    public void Work_on_data_is_done_again_for_each_solve()
    {
        double[] targets = [1, 2, 3, 4, 5];
        Solver solver = new(targets.Length);
        foreach (double shift in new[] { 0, 0.5 })
        {
            targets[2] += shift;
            double[] x = new double[5];
            solver.Minimize(new Logarithms(targets), x);
            Near.Equal([.. targets.Select(t => Math.Log(t))], x, 1e-6, "x", 1);
        }
    }

    [Fact]
    public void A_warm_gradient_allocates_nothing()
    {
        Field field = new(12, 12, Arrays.Filled(12, 0.5), [3, 4]);
        (double[] x, double[] gradient) = (new Random(1).Uniform(12), new double[12]);
        field.ValueAndGradient(x, gradient);
        long before = GC.GetAllocatedBytesForCurrentThread();
        field.ValueAndGradient(x, gradient);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Objective]
    private sealed partial class Field(int length, int width, double[] weights, int[] picks)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            var u = new double[length, width];
            for (int i = 1; i < length; i++)
            {
                for (int j = 0; j < length; j++)
                {
                    u[i, j] = Math.Sin(u[i - 1, j] + (weights[j] * x[j] * weights[3]));
                }
            }

            double sum = x[0] * x[0];
            foreach (int pick in picks)
            {
                sum += u[length - 1, pick];
            }

            return sum;
        }
    }

    [Objective]
    private sealed partial class Logarithms(double[] targets)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            var r = new double[2 * x.Length];
            for (int i = 0; i < x.Length; i++)
            {
                r[2 * i] = x[i] - Math.Log(targets[i]);
            }

            return r.Sum(v => v * v);
        }
    }
}
