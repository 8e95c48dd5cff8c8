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
}
