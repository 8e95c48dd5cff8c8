using HpcCG.Methods;
using HpcCG.Results;
using HpcCG.Tests.Generators;

namespace HpcCG.Tests.Batching;

[Trait("Category", "Threads")]
public class BatchTests
{
    private const int Count = 3000;

    /// <summary>Window k lies on the line 2 + 3 (k + i).</summary>
    private static readonly double[] Line = [.. Enumerable.Range(0, Count + 4).Select(i => 2.0 + (3 * i))];

    private readonly Window[] windows = [.. Enumerable.Range(0, Count).Select(k => new Window(Line, k))];
    private readonly double[] points = new double[2 * Count];
    private readonly MinimizeResult[] results = new MinimizeResult[Count];

    [Fact]
    public void Easy_problems_are_solved_in_the_lanes_and_a_bad_start_touches_no_other()
    {
        points[2 * 17] = double.NaN;
        Minimizer.MinimizeMany(windows, points, results);
        Assert.Equal(MinimizeStatus.NonFiniteStart, results[17].Status);
        Assert.All(Enumerable.Range(0, Count).Where(k => k != 17), AssertSolved);
        Assert.Equal(
            System.Numerics.Vector.IsHardwareAccelerated ? Count - 1 : 0,
            results.Count(result => result.Reason == Reason.InLanes)
        );
    }

    [Fact]
    public void Short_data_names_the_first_such_problem_and_the_finished_results_remain()
    {
        windows[1500] = windows[2900] = new Window(Line, Line.Length - 4);
        BatchException thrown = Assert.Throws<BatchException>(() => Minimizer.MinimizeMany(windows, points, results));
        Assert.Equal(1500, thrown.Problem);
        Assert.IsType<IndexOutOfRangeException>(thrown.InnerException);
        Assert.All(Enumerable.Range(0, Count).Where(k => k < 1500 || results[k].Converged), AssertSolved);
        Assert.All(
            results.Where(result => !result.Converged),
            result => Assert.Equal(MinimizeStatus.Stopped, result.Status)
        );
    }

    [Fact]
    public void The_callback_hears_of_each_problem_once()
    {
        List<(int Problem, int Finished)> heard = [];
        bool Listen(IterationState state)
        {
            heard.Add((state.Problem, state.Finished));
            return true;
        }

        Minimizer.MinimizeMany(windows, points, results, new MinimizeOptions { Callback = Listen });
        Assert.Equal(Enumerable.Range(0, Count), heard.Select(call => call.Problem).Order());
        Assert.Equal(Enumerable.Range(1, Count), heard.Select(call => call.Finished));
    }

    [Theory]
    [InlineData(MinimizeStatus.Stopped)]
    [InlineData(MinimizeStatus.Cancelled)]
    [InlineData(MinimizeStatus.TimeLimit)]
    public void A_batch_that_is_ended_early_says_so_of_each_unfinished_problem(MinimizeStatus how)
    {
        using CancellationTokenSource source = new();
        bool GoOn(IterationState state)
        {
            if (state.Finished == 100 && how == MinimizeStatus.Cancelled)
                source.Cancel();
            if (state.Finished == 100 && how == MinimizeStatus.TimeLimit)
                Thread.Sleep(600);
            return state.Finished < 100 || how != MinimizeStatus.Stopped;
        }

        TimeSpan? limit = how == MinimizeStatus.TimeLimit ? TimeSpan.FromSeconds(0.5) : null;
        Minimizer.MinimizeMany(
            windows,
            points,
            results,
            new MinimizeOptions
            {
                Callback = GoOn,
                CancellationToken = source.Token,
                TimeLimit = limit,
            }
        );
        Assert.InRange(results.Count(result => result.Status == how), Count / 2, Count);
        Assert.All(Enumerable.Range(0, Count).Where(k => results[k].Status != how), AssertSolved);
    }

    [Fact]
    public void Limits_and_a_named_method_apply_to_each_problem()
    {
        Minimizer.MinimizeMany(windows, points, results, new MinimizeOptions { MaxIterations = 0 });
        Assert.All(
            results,
            result => Assert.Equal((MinimizeStatus.IterationLimit, 0), (result.Status, result.Iterations))
        );
        Minimizer.MinimizeMany(windows, points, results, method: new DaiKou());
        Assert.All(results, result => Assert.Equal("dk", result.Method));
    }

    [Fact]
    public void Arguments_that_do_not_fit_are_refused()
    {
        Assert.Contains(
            "room for 2",
            Assert
                .Throws<ArgumentException>(() => Minimizer.MinimizeMany(windows, points, new MinimizeResult[2]))
                .Message
        );
        Assert.Contains(
            "7 numbers",
            Assert.Throws<ArgumentException>(() => Minimizer.MinimizeMany(windows, new double[7], results)).Message
        );
        Assert.Throws<ArgumentException>(() =>
            Minimizer.MinimizeMany(windows, points, results, new MinimizeOptions { LowerBounds = [0] })
        );
    }

    [Fact]
    public void Memory_does_not_grow_with_the_number_of_problems()
    {
        long Allocated(int count)
        {
            Array.Clear(points);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Minimizer.MinimizeMany<Window>(
                windows.AsSpan(0, count),
                points.AsSpan(0, 2 * count),
                results.AsSpan(0, count),
                new MinimizeOptions { Threads = 1 }
            );
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(30) + 16_000, Allocated(Count), long.MaxValue);
    }

    [Fact]
    public void A_saddle_that_the_model_cannot_see_is_not_called_a_minimum()
    {
        double[] x = [1, 0];
        Minimizer.MinimizeMany([new HiddenSaddle()], x, results.AsSpan(0, 1));
        Assert.Equal(Math.Sqrt(1.5), Math.Abs(x[1]), 1e-6);
    }

    [Fact]
    public void Many_starts_find_each_of_Himmelblaus_minima_once()
    {
        ManyStartsResult found = Minimizer.MinimizeFromManyStarts(
            new Himmelblau(),
            [-6, -6],
            [6, 6],
            starts: 200,
            seed: 3
        );
        Assert.Equal(
            [(-3.779310, -3.283186), (-2.805118, 3.131313), (3, 2), (3.584428, -1.848127)],
            found.Minima.Select(minimum => (Math.Round(minimum.X[0], 6), Math.Round(minimum.X[1], 6))).Order()
        );
        Assert.Equal((200, 0), (found.Minima.Sum(minimum => minimum.Starts), found.Failures));
        Assert.Equal(
            found.Best.X,
            Minimizer
                .MinimizeFromManyStarts(new Himmelblau(), [-6, -6], [6, 6], 200, 3, new MinimizeOptions { Threads = 1 })
                .Best.X
        );
        Assert.Contains(
            "variable 1",
            Assert
                .Throws<ArgumentException>(() =>
                    Minimizer.MinimizeFromManyStarts(new Himmelblau(), [0, 0], [1, double.PositiveInfinity])
                )
                .Message
        );
    }

    [Theory]
    [InlineData(
        "double f = x[0]; for (int i = 0; i < k.Length; i++) f = Math.Sin(f) * k[(int)f]; return f;",
        "an integer from the variables"
    )]
    [InlineData(
        "double f = 0; for (int i = 0; i < k.Length; i++) f += Math.Cosh(x[k[i]] - i); return f;",
        "choose which variables"
    )]
    [InlineData("double f = x[0]; while (f > 1) f /= 2; return f;", "the length of a loop")]
    public void What_cannot_run_in_lanes_gets_a_warning_that_says_why(string body, string reason)
    {
        Generated generated = Compiler.Generate(
            $"[Objective(Batch = true)] partial class F(int[] k) {{ public double Value(ReadOnlySpan<double> x) {{ {body} }} }}"
        );
        Assert.Contains(
            reason,
            generated
                .Diagnostics.Single(diagnostic => diagnostic.Id == "HPCCG011")
                .GetMessage(System.Globalization.CultureInfo.InvariantCulture)
        );
        Assert.NotNull(generated.Load());
    }

    [Fact]
    public void The_models_of_the_property_test_do_run_in_lanes() =>
        Assert.All(
            [typeof(Bump), typeof(DoseResponse), typeof(Classifier), typeof(TwoSums)],
            type => Assert.True(type.IsAssignableTo(typeof(HpcCG.CompilerServices.IBatchObjective)), type.Name)
        );

    private void AssertSolved(int k)
    {
        Assert.True(results[k].Converged, results[k].Message);
        Near.Equal([2.0 + (3 * k), 3], points[(2 * k)..((2 * k) + 2)], 1e-7, $"problem {k}", 1);
    }
}
