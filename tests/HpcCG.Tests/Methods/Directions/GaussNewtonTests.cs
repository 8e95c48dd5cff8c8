using HpcCG.Samples;
using HpcCG.Workloads.Vision;

namespace HpcCG.Tests.Directions;

public class GaussNewtonTests
{
    /// <summary>The values are those at which Ceres 2.1 ends.</summary>
    [DataFact]
    public void Public_pose_graphs_and_bundles_reach_their_minima_in_few_steps() =>
        Assert.All(
            new (string File, bool IsRobust, double Value)[]
            {
                ("CSAIL.g2o", false, 61.1429731),
                ("intel.g2o", true, 42.2835683),
                ("manhattan.g2o", false, 3533.45853),
                ("city10000.g2o", false, 511.985164),
                ("sphere2500.g2o", true, 1353.40135),
                ("problem_01.bin", false, 9060.93003),
                ("problem_03.bin", true, 588.677613),
            },
            row =>
            {
                VisionProblem problem = VisionProblem.Load(Path.Combine(RealData.Folder, "vision", row.File)) with
                {
                    IsRobust = row.IsRobust,
                };

                MinimizeResult result = Minimizer.Minimize(
                    problem.CreateObjective(),
                    [.. problem.Start],
                    problem.Options
                );

                Assert.True(result is { Converged: true, Method: "gauss-newton", Iterations: < 60 }, result.Message);
                Near.Equal(row.Value, result.Value, 1e-7);
            }
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_loop_of_quaternions_is_closed_with_no_pose_held_and_no_length_fixed(bool isRobust)
    {
        const int Poses = 60;
        Random random = new(1);
        double[] root = [.. Enumerable.Range(0, 36).Select(k => k % 7 == 0 ? 10.0 : 0)];
        double[] Edge(int from, int steps)
        {
            (double sin, double cos) = Math.SinCos(Math.PI * steps / Poses);
            return [from, (from + steps) % Poses, 20 * sin * cos, 20 * sin * sin, 0, 0, 0, sin, cos, .. root];
        }

        double[] Pose(int k)
        {
            (double sin, double cos) = Math.SinCos(Math.PI * k / Poses);
            return random.Uniform(7, -0.1, 0.1).Plus(1, [20 * sin * cos, 20 * sin * sin, 0, 0, 0, sin, cos]);
        }

        double[] x = [.. Enumerable.Range(0, Poses).SelectMany(Pose)];
        double[][] edges = [.. Enumerable.Range(0, Poses).SelectMany(k => new[] { Edge(k, 1), Edge(k, 5) })];
        IObjective graph = new VisionProblem("", VisionKind.SolidGraph, x, edges)
        {
            IsRobust = isRobust,
        }.CreateObjective();

        MinimizeResult result = Minimizer.Minimize(graph, x);

        Assert.True(
            result is { Converged: true, Method: "gauss-newton", Iterations: < 20, Value: < 1e-12 },
            result.Message
        );
        Assert.All(x.Chunk(7), pose => Assert.InRange(pose[3..].Dot(pose[3..]), 0.5, 2));
    }
}
