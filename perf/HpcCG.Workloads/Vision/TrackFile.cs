using HpcCG.Workloads.Applications;

namespace HpcCG.Workloads.Vision;

/// <summary>Reads Blender's camera tracks. They hold nearly finished answers, so the cameras and points are moved a little.</summary>
internal static class TrackFile
{
    public static VisionProblem Read(string path)
    {
        using BinaryReader file = new(File.OpenRead(path));
        Draws random = new(1);
        double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => (double)file.ReadSingle())];
        (int Id, double[] Values)[] Table(int width) =>
            [.. Enumerable.Range(0, file.ReadInt32()).Select(_ => (file.ReadInt32(), Numbers(width)))];
        IEnumerable<double> Moved(double[] values, double by) => values.Select(value => value + by * random.Normal());

        file.ReadBytes(2);
        double[] lens = Numbers(8);
        (int Id, double[] Values)[] cameras = Table(12);
        (int Id, double[] Values)[] points = Table(3);
        List<double[]> rows = [];
        for (int count = file.ReadInt32(); count > 0; count--)
        {
            (int image, int track, double[] seen) = (file.ReadInt32(), file.ReadInt32(), Numbers(2));
            rows.Add([
                Array.FindIndex(cameras, c => c.Id == image),
                Array.FindIndex(points, p => p.Id == track),
                seen[0] - lens[1],
                seen[1] - lens[2],
            ]);
        }

        double[] start =
        [
            lens[0],
            lens[3],
            lens[4],
            .. cameras.SelectMany(camera =>
                Moved(RotationVector(camera.Values), 0.002).Concat(Moved(camera.Values[9..], 0.01))
            ),
            .. points.SelectMany(point => Moved(point.Values, 0.01)),
        ];
        return new VisionProblem(
            Path.GetFileNameWithoutExtension(path),
            VisionKind.Bundle,
            start,
            [.. rows.Where(row => row[0] >= 0 && row[1] >= 0)]
        )
        {
            Cameras = cameras.Length,
        };
    }

    /// <summary>Of a matrix that is stored by columns.</summary>
    private static double[] RotationVector(double[] r)
    {
        V3 axis = new(r[5] - r[7], r[6] - r[2], r[1] - r[3]);
        double sine = Math.Sqrt(axis.Dot(axis));
        V3 turn = Math.Atan2(sine, r[0] + r[4] + r[8] - 1) / (sine == 0 ? 1 : sine) * axis;
        return [turn.X, turn.Y, turn.Z];
    }
}
