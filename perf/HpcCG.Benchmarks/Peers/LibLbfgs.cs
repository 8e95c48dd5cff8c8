using System.Runtime.InteropServices;

namespace HpcCG.Benchmarks.Peers;

/// <summary>liblbfgs 1.10 with its default settings, less its own stopping test.</summary>
internal sealed unsafe class LibLbfgs(nint library) : IMinimizer
{
    private const int ParameterBytes = 256;

    private readonly delegate* unmanaged<int, double*> allocate = (delegate* unmanaged<int, double*>)
        NativeLibrary.GetExport(library, "lbfgs_malloc");
    private readonly delegate* unmanaged<double*, void> free = (delegate* unmanaged<double*, void>)
        NativeLibrary.GetExport(library, "lbfgs_free");
    private readonly delegate* unmanaged<byte*, void> setDefaults = (delegate* unmanaged<byte*, void>)
        NativeLibrary.GetExport(library, "lbfgs_parameter_init");
    private readonly delegate* unmanaged<int, double*, double*, void*, void*, nint, byte*, int> solve =
        (delegate* unmanaged<int, double*, double*, void*, void*, nint, byte*, int>)
            NativeLibrary.GetExport(library, "lbfgs");

    public string Name => "liblbfgs";

    public static IMinimizer? TryLoad() =>
        NativeLibrary.TryLoad("liblbfgs.so", out nint library) ? new LibLbfgs(library) : null;

    public void Minimize(IObjective objective, double[] x, StoppingTest test)
    {
        byte* parameters = stackalloc byte[ParameterBytes];
        setDefaults(parameters);

        // The second field, after an int, is its own tolerance.
        ((double*)parameters)[1] = 0;
        using GCHandle<Job> job = new(new Job(objective, new Referee(test)));
        double* point = allocate(x.Length);
        x.CopyTo(new Span<double>(point, x.Length));
        delegate* unmanaged<nint, double*, double*, int, double, double> evaluate = &Evaluate;
        delegate* unmanaged<nint, double*, double*, double, double, double, double, int, int, int, int> progress =
            &Progress;
        double value;
        solve(x.Length, point, &value, evaluate, progress, GCHandle<Job>.ToIntPtr(job), parameters);
        new Span<double>(point, x.Length).CopyTo(x);
        free(point);
    }

    [UnmanagedCallersOnly]
    private static double Evaluate(nint job, double* x, double* g, int n, double step) =>
        GCHandle<Job>.FromIntPtr(job).Target.Objective.ValueAndGradient(new(x, n), new(g, n));

    [UnmanagedCallersOnly]
    private static int Progress(
        nint job,
        double* x,
        double* g,
        double f,
        double xNorm,
        double gNorm,
        double step,
        int n,
        int iteration,
        int trials
    ) => GCHandle<Job>.FromIntPtr(job).Target.Referee.IsOver(new(g, n)) ? 1 : 0;

    private sealed record Job(IObjective Objective, Referee Referee);
}
