using System.Numerics;
using System.Runtime.Intrinsics;
using HpcCG.CompilerServices;

namespace HpcCG.Tests.Support;

/// <summary>Runs an objective's batch kernel once, at a different point in each lane.</summary>
internal static unsafe class BatchLanes
{
    public static int Width => Vector512.IsHardwareAccelerated ? Vector512<double>.Count : Vector<double>.Count;

    /// <summary>Nothing, if the objective has no such kernel or its data do not suit it.</summary>
    public static Output[] Evaluate(IObjective objective, double[][] points)
    {
        if ((objective as IBatchObjective)?.CreateBatchKernels() is not { } kernels)
            return [];

        int n = points[0].Length;
        BatchData data = new(kernels, n, Width);
        Pass pass = new();
        for (int lane = 0; lane < Width; lane++)
        {
            data.BeginPacking(lane);
            pass.Begin(n, threads: 0);
            fixed (double* x = points[lane])
            {
                pass.Point = x;
                kernels.PackObject(objective, data, pass);
            }

            for (int i = 0; i < n; i++)
                data.Start[(i * Width) + lane] = points[lane][i];
        }

        if (data.IsIrregular || pass.Faults.MustEvaluateOriginal(default))
            return [];

        data.AdoptKeys();
        (Vector512<double> value, Vector512<double> doubt) = Vector512.IsHardwareAccelerated
            ? kernels.Evaluate512(data, pass)
            : Widen(kernels.EvaluatePortable(data, pass));
        double[] Read(int lane, int first, int count) =>
            [.. Enumerable.Range(first, count).Select(k => data.Start[(k * Width) + lane])];
        return
        [
            .. Enumerable
                .Range(0, Width)
                .Select(lane => new Output(
                    value[lane],
                    doubt[lane] > 0,
                    Read(lane, n, n),
                    kernels.Curvature == BatchCurvature.Exact ? Read(lane, 2 * n, n * n) : null,
                    kernels.Curvature == BatchCurvature.GaussNewton ? Read(lane, 2 * n, n * n) : null
                )),
        ];
    }

    private static (Vector512<double>, Vector512<double>) Widen((Vector<double> Value, Vector<double> Doubt) result) =>
        (result.Value.AsVector512(), result.Doubt.AsVector512());

    public sealed record Output(
        double Value,
        bool IsDoubtful,
        double[] Gradient,
        double[] ExactMatrix,
        double[] GaussNewton
    );
}
