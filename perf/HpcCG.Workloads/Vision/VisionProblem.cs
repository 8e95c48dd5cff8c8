using HpcCG.Samples;

namespace HpcCG.Workloads.Vision;

public enum VisionKind
{
    Bundle = 1,
    FlatGraph,
    SolidGraph,
}

/// <summary>A public pose graph or bundle adjustment.</summary>
/// <param name="Name">Its file's name.</param>
/// <param name="Kind">What its rows measure.</param>
/// <param name="Start">The variables to start from.</param>
/// <param name="Rows">Two indices and a measurement in each, and for a pose graph the root of its information matrix.</param>
public sealed record VisionProblem(string Name, VisionKind Kind, double[] Start, double[][] Rows)
{
    public int Cameras { get; init; }

    /// <summary>Whether each squared error goes through a loss: Cauchy's for a flat graph, and else Huber's.</summary>
    public bool IsRobust { get; init; }

    /// <summary>Bounds that hold a graph's first pose. A bundle is left free to move, turn and scale.</summary>
    public MinimizeOptions Options =>
        Kind == VisionKind.Bundle
            ? new()
            : new()
            {
                LowerBounds = HoldFirstPose(double.NegativeInfinity),
                UpperBounds = HoldFirstPose(double.PositiveInfinity),
            };

    /// <summary>All the files, or none where there is no data folder.</summary>
    public static IEnumerable<VisionProblem> LoadAll() =>
        RealData.Folder is { } data && Path.Combine(data, "vision") is var folder && Directory.Exists(folder)
            ? Directory.GetFiles(folder).Order(StringComparer.Ordinal).Select(Load)
            : [];

    public static VisionProblem Load(string path) =>
        Path.GetExtension(path) == ".g2o" ? PoseGraphFile.Read(path) : TrackFile.Read(path);

    public IObjective CreateObjective()
    {
        switch (Kind)
        {
            case VisionKind.Bundle:
                Marker[] markers = [.. Rows.Select(r => new Marker((int)r[0], (int)r[1], r[2], r[3]))];
                return IsRobust ? new HuberBundle(markers, Cameras) : new Bundle(markers, Cameras);
            case VisionKind.FlatGraph:
                FlatEdge[] flat = [.. Rows.Select(r => new FlatEdge((int)r[0], (int)r[1], r[2], r[3], r[4], r[5..]))];
                return IsRobust ? new CauchyFlatGraph(flat) : new FlatGraph(flat);
            default:
                SolidEdge[] solid =
                [
                    .. Rows.Select(r => new SolidEdge(
                        (int)r[0],
                        (int)r[1],
                        V3.At(r, 2),
                        new(V3.At(r, 5), r[8]),
                        r[9..]
                    )),
                ];
                return IsRobust ? new HuberSolidGraph(solid) : new SolidGraph(solid);
        }
    }

    private double[] HoldFirstPose(double rest) =>
        [.. Start.Select((value, i) => i < (Kind == VisionKind.FlatGraph ? 3 : 7) ? value : rest)];
}
