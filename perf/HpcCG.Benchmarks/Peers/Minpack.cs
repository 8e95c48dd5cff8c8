using System.Runtime.InteropServices;
using HpcCG.Workloads;
using unsafe Lmder = delegate* unmanaged<
    void*,
    nint,
    int,
    int,
    double*,
    double*,
    double*,
    int,
    double,
    double,
    double,
    int,
    double*,
    int,
    double,
    int,
    int*,
    int*,
    int*,
    double*,
    double*,
    double*,
    double*,
    double*,
    int>;
using unsafe Lmdif1 = delegate* unmanaged<
    delegate* unmanaged<nint, int, int, double*, double*, int, int>,
    nint,
    int,
    int,
    double*,
    double*,
    double,
    int*,
    double*,
    int,
    int>;

namespace HpcCG.Benchmarks.Peers;

/// <summary>MINPACK's Levenberg-Marquardt method, for problems of one size.</summary>
internal sealed unsafe class Minpack(int observations, int parameters)
{
    private const int MostEvaluations = 10_000;

    private static readonly nint Library = NativeLibrary.TryLoad("libcminpack.so", out nint library) ? library : 0;

    private readonly Lmder solve = (Lmder)NativeLibrary.GetExport(Library, "lmder");

    private readonly Lmdif1 solveByDifferences = (Lmdif1)NativeLibrary.GetExport(Library, "lmdif1");
    private readonly double[] work = new double[(observations * (parameters + 2)) + (6 * parameters) + 2];
    private Residual residual = null!;
    private ResidualFunction all = null!;

    public static bool IsInstalled()
    {
        if (Library == 0)
        {
            Console.WriteLine("Skipping MINPACK, which is not installed. On Debian: apt install libcminpack-dev");
        }

        return Library != 0;
    }

    /// <summary>By lmder, with lmder1's settings but for its limit on evaluations.</summary>
    public void Fit(Residual model, Span<double> x, double tolerance)
    {
        residual = model;
        (int m, int n) = (observations, parameters);
        using GCHandle<Minpack> self = new(this);
        delegate* unmanaged<nint, int, int, double*, double*, double*, int, int, int> evaluate = &Evaluate;
        fixed (
            double* point = x,
                values = work
        )
        {
            double* jacobian = values + (2 * m);
            double* rest = jacobian + (m * n);
            var counts = (int*)(rest + (5 * n));
            _ = solve(
                evaluate,
                GCHandle<Minpack>.ToIntPtr(self),
                m,
                n,
                point,
                values,
                jacobian,
                m,
                tolerance,
                tolerance,
                0,
                MostEvaluations,
                rest,
                1,
                100,
                0,
                counts,
                counts + 1,
                counts + 2,
                rest + n,
                rest + (2 * n),
                rest + (3 * n),
                rest + (4 * n),
                values + m
            );
        }
    }

    /// <summary>By lmdif1, which takes the Jacobian by forward differences.</summary>
    public void FitByDifferences(ResidualFunction model, Span<double> x, double tolerance)
    {
        all = model;
        (int m, int n) = (observations, parameters);
        using GCHandle<Minpack> self = new(this);
        int* pivots = stackalloc int[n];
        fixed (
            double* point = x,
                values = work
        )
        {
            nint handle = GCHandle<Minpack>.ToIntPtr(self);
            _ = solveByDifferences(
                &EvaluateAll,
                handle,
                m,
                n,
                point,
                values,
                tolerance,
                pivots,
                values + m,
                work.Length - m
            );
        }
    }

    [UnmanagedCallersOnly]
    private static int EvaluateAll(nint handle, int m, int n, double* x, double* values, int request)
    {
        GCHandle<Minpack>.FromIntPtr(handle).Target.all(new(x, n), new(values, m));
        return 0;
    }

    [UnmanagedCallersOnly]
    private static int Evaluate(
        nint handle,
        int m,
        int n,
        double* x,
        double* values,
        double* jacobian,
        int stride,
        int request
    )
    {
        Residual model = GCHandle<Minpack>.FromIntPtr(handle).Target.residual;
        Span<double> row = stackalloc double[n];
        for (int i = 0; i < m; i++)
        {
            if (request == 1)
            {
                values[i] = model(new(x, n), i, default);
                continue;
            }

            model(new(x, n), i, row);
            for (int j = 0; j < n; j++)
            {
                jacobian[(j * stride) + i] = row[j];
            }
        }

        return 0;
    }
}
