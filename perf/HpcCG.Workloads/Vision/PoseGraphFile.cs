using HpcCG.Samples;

namespace HpcCG.Workloads.Vision;

/// <summary>Reads the g2o format.</summary>
internal static class PoseGraphFile
{
    public static VisionProblem Read(string path)
    {
        string[][] lines =
        [
            .. File.ReadLines(path).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)),
        ];
        double[][] Tagged(string tag) =>
            [
                .. lines
                    .Where(line => line.Length > 0 && line[0].StartsWith(tag, StringComparison.Ordinal))
                    .Select(line => Array.ConvertAll(line[1..], RealData.Number)),
            ];

        double[][] poses = Tagged("VERTEX");
        double[][] edges = Tagged("EDGE");
        bool isFlat = Tagged("EDGE_SE2").Length > 0;
        (int head, int size) = isFlat ? (5, 3) : (9, 6);
        return new VisionProblem(
            Path.GetFileNameWithoutExtension(path),
            isFlat ? VisionKind.FlatGraph : VisionKind.SolidGraph,
            poses.Length > 0 ? [.. poses.SelectMany(pose => pose[1..])] : FollowOdometry(edges),
            [.. edges.Select(edge => (double[])[.. edge[..head], .. Root(new Queue<double>(edge[head..]), size)])]
        );
    }

    /// <summary>The poses that the edges from each to the next lead to.</summary>
    private static double[] FollowOdometry(double[][] edges)
    {
        var steps = edges.Where(edge => edge[1] == edge[0] + 1).ToLookup(edge => (int)edge[0]);
        List<double> poses = [0, 0, 0];
        for (int pose = 0; steps[pose].LastOrDefault() is { } step; pose++)
        {
            (double sin, double cos) = Math.SinCos(poses[^1]);
            poses.AddRange(
                poses[^3] + cos * step[2] - sin * step[3],
                poses[^2] + sin * step[2] + cos * step[3],
                poses[^1] + step[4]
            );
        }

        return [.. poses];
    }

    /// <summary>The rows of an upper-triangular U, such that U'U has the given upper triangle.</summary>
    private static double[] Root(Queue<double> upper, int size)
    {
        double[] root = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            for (int j = i; j < size; j++)
            {
                double rest =
                    upper.Dequeue() - Enumerable.Range(0, i).Sum(k => root[k * size + i] * root[k * size + j]);
                root[i * size + j] = i == j ? Math.Sqrt(rest) : rest / root[i * size + i];
            }
        }

        return root;
    }
}
