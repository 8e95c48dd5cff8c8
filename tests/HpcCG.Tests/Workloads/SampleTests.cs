using HpcCG.Samples;

namespace HpcCG.Tests.Workloads;

public class SampleTests
{
    [Fact]
    public void The_map_finds_the_decay_time_of_every_pixel()
    {
        (double[] times, int converged) = DecayMap.Fit();
        Assert.Equal(times.Length, converged);
        Assert.InRange(times.Select((time, pixel) => Math.Abs((time / DecayMap.TrueTime(pixel)) - 1)).Max(), 0, 0.2);
    }

    [Fact]
    public void Each_portfolio_meets_its_return_until_none_can()
    {
        var frontier = Portfolios.Frontier().ToArray();
        double[] mean = Market.Draw(Portfolios.Assets).Mean;

        Assert.Equal(MinimizeStatus.Infeasible, frontier[^1].Result.Status);
        Assert.All(
            frontier[..^1],
            row =>
            {
                Assert.True(row.Result.Converged, row.Result.Message);
                Assert.Equal(1, row.Weights.Sum(), 1e-10);
                Assert.InRange(row.Weights.Dot(mean), row.Target - 1e-10, 1);
            }
        );
    }

    [Fact]
    public void The_vehicle_passes_every_obstacle_and_touches_none()
    {
        var ticks = Vehicle.Drive(warmsUp: false).ToArray();

        Assert.All(ticks, tick => Assert.True(tick.Result.Converged, tick.Result.Message));
        Assert.InRange(ticks.Min(tick => Vehicle.Clearance(tick.Motion)), -1e-8, 1e-6);
        Assert.True(ticks[^1].Motion.X > Vehicle.Obstacles[^1].X + 5);
    }
}
