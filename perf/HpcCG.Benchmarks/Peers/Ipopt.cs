using System.Runtime.InteropServices;

namespace HpcCG.Benchmarks.Peers;

/// <summary>Ipopt by its C interface, with exact Hessians, its default settings and no output.</summary>
internal sealed unsafe partial class Ipopt : IConstrainedPeer
{
    private const string Library = "libipopt.so";

    public string Name => "Ipopt";

    public static IConstrainedPeer? TryLoad() => NativeLibrary.TryLoad(Library, out _) ? new Ipopt() : null;

    public int Minimize(PeerProblem problem, double[] x)
    {
        problem.Forget();
        nint solver = Create(problem);
        AddIpoptIntOption(solver, "print_level", 0);
        AddIpoptStrOption(solver, "sb", "yes");
        AddIpoptNumOption(solver, "max_cpu_time", 60);
        Job job = new(problem);
        using GCHandle<Job> handle = new(job);
        _ = IpoptSolve(solver, x, null, out _, null, null, null, GCHandle<Job>.ToIntPtr(handle));
        FreeIpoptProblem(solver);
        return job.Iterations;
    }

    private static nint Create(PeerProblem problem) =>
        CreateIpoptProblem(
            problem.Lower.Length,
            problem.Lower,
            problem.Upper,
            problem.Senses.Length,
            Array.ConvertAll(problem.Senses, sense => sense == Sense.AtMost ? double.NegativeInfinity : 0),
            Array.ConvertAll(problem.Senses, sense => sense == Sense.AtLeast ? double.PositiveInfinity : 0),
            problem.Entries.Length - problem.HessianEntries,
            problem.HessianEntries,
            indexStyle: 0,
            &Value,
            &Values,
            &Gradient,
            &Jacobian,
            &Hessian
        );

    private static Job JobOf(nint handle) => GCHandle<Job>.FromIntPtr(handle).Target;

    private static PeerProblem Evaluated(nint job, double* x)
    {
        PeerProblem problem = JobOf(job).Problem;
        problem.Evaluate(x);
        return problem;
    }

    [UnmanagedCallersOnly]
    private static int Value(int n, double* x, int isNew, double* value, nint job) =>
        double.IsFinite(*value = Evaluated(job, x).Value) ? 1 : 0;

    [UnmanagedCallersOnly]
    private static int Gradient(int n, double* x, int isNew, double* gradient, nint job) =>
        Copy(Evaluated(job, x).Gradient, gradient);

    [UnmanagedCallersOnly]
    private static int Values(int n, double* x, int isNew, int m, double* values, nint job) =>
        Copy(Evaluated(job, x).Values, values);

    [UnmanagedCallersOnly]
    private static int Jacobian(
        int n,
        double* x,
        int isNew,
        int m,
        int count,
        int* rows,
        int* columns,
        double* values,
        nint job
    )
    {
        PeerProblem problem = JobOf(job).Problem;
        return values is null
            ? List(problem.Entries.AsSpan(problem.HessianEntries), n, rows, columns)
            : Copy(problem.Jacobian(x), values);
    }

    [UnmanagedCallersOnly]
    private static int Hessian(
        int n,
        double* x,
        int isNew,
        double weight,
        int m,
        double* multipliers,
        int areNew,
        int count,
        int* rows,
        int* columns,
        double* values,
        nint handle
    )
    {
        Job job = JobOf(handle);
        job.Iterations += values is null ? 0 : 1;
        return values is null
            ? List(job.Problem.Entries.AsSpan(0, count), 0, rows, columns)
            : Copy(job.Problem.Hessian(x, weight, multipliers), values);
    }

    /// <summary>MUMPS may crash on a NaN, so Ipopt is told that the evaluation failed.</summary>
    private static int Copy(ReadOnlySpan<double> source, double* target)
    {
        double zero = 0;
        for (int k = 0; k < source.Length; k++)
        {
            zero += 0 * (target[k] = source[k]);
        }

        return zero == 0 ? 1 : 0;
    }

    private static int List(ReadOnlySpan<(int Row, int Column)> entries, int firstRow, int* rows, int* columns)
    {
        for (int k = 0; k < entries.Length; k++)
        {
            (rows[k], columns[k]) = (entries[k].Row - firstRow, entries[k].Column);
        }

        return 1;
    }

    [LibraryImport(Library)]
    private static partial nint CreateIpoptProblem(
        int n,
        [In] double[] lower,
        [In] double[] upper,
        int m,
        [In] double[] leastValues,
        [In] double[] greatestValues,
        int jacobianEntries,
        int hessianEntries,
        int indexStyle,
        delegate* unmanaged<int, double*, int, double*, nint, int> value,
        delegate* unmanaged<int, double*, int, int, double*, nint, int> values,
        delegate* unmanaged<int, double*, int, double*, nint, int> gradient,
        delegate* unmanaged<int, double*, int, int, int, int*, int*, double*, nint, int> jacobian,
        delegate* unmanaged<int, double*, int, double, int, double*, int, int, int*, int*, double*, nint, int> hessian
    );

    [LibraryImport(Library)]
    private static partial void FreeIpoptProblem(nint solver);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void AddIpoptIntOption(nint solver, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void AddIpoptNumOption(nint solver, string name, double value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void AddIpoptStrOption(nint solver, string name, string value);

    [LibraryImport(Library)]
    private static partial int IpoptSolve(
        nint solver,
        [In, Out] double[] x,
        double* values,
        out double value,
        double* multipliers,
        double* lowerMultipliers,
        double* upperMultipliers,
        nint job
    );

    private sealed record Job(PeerProblem Problem)
    {
        public int Iterations { get; set; }
    }
}
