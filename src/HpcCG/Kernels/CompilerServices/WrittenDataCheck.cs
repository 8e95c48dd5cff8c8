using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>
/// Kernels write to copies of whatever the user's method writes, so any other way of reading that memory sees the original.
/// This finds out by experiment: it has the user's method leave the memory in two states, and evaluates one point in each.
/// </summary>
internal static unsafe class WrittenDataCheck
{
    /// <summary>Far enough for the two states to differ clearly even at a minimum, or failing that, likely to be in the domain.</summary>
    private static readonly double[] RelativeSteps = [1e-3, -1e-3, 1e-7];

    /// <summary>Kernels may share an objective among threads, where its own method may not. Two objectives may share data.</summary>
    public static Lock Gate { get; } = new();

    /// <summary>Makes the check on the first evaluation of each objective.</summary>
    public static void RunOnce<TKernels>(ref TKernels kernels, Pass pass)
        where TKernels : struct, IKernels
    {
        object written = kernels.Written ?? typeof(TKernels);
        if (!Checked<TKernels>.Objects.TryGetValue(written, out _) && Run(ref kernels, pass, box: default))
        {
            Checked<TKernels>.Objects.TryAdd(written, null);
        }
    }

    /// <summary>Checks around the pass's point. False if f has no value there, so that nothing was shown.</summary>
    /// <exception cref="NotSupportedException">The kernels cannot stand for the method.</exception>
    [MethodImpl(NoInlining)]
    public static bool Run<TKernels>(ref TKernels kernels, Pass pass, Box box)
        where TKernels : struct, IKernels
    {
        double* x = pass.Point;
        double* target = pass.Target;
        var work = (double*)NativeMemory.AllocZeroed((nuint)pass.Length + 1, 2 * sizeof(double));
        try
        {
            pass.Point = work;
            pass.Aim(work + pass.Length, bands: 1);
            lock (Gate)
            {
                return Compare(ref kernels, pass, new ReadOnlySpan<double>(x, pass.Length), box);
            }
        }
        finally
        {
            pass.Point = x;
            pass.Aim(target, bands: 1);
            pass.Faults = default;
            pass.Buffers.ForgetPrepared();
            NativeMemory.Free(work);
        }
    }

    private static bool Compare<TKernels>(ref TKernels kernels, Pass pass, ReadOnlySpan<double> x, Box box)
        where TKernels : struct, IKernels
    {
        // The first call may read whatever an earlier one has left, but the kernels must then read it too.
        x.CopyTo(new Span<double>(pass.Point, x.Length));
        Values first = Evaluate(ref kernels, pass);
        double atStart = kernels.UserValue(x);
        foreach (double step in RelativeSteps)
        {
            for (int i = 0; i < x.Length; i++)
            {
                pass.Point[i] = x[i] + box.Reflect(x[i], step * Jitter.At(i) * (x[i] == 0 ? 1 : Math.Abs(x[i])), i);
            }

            Values stale = Evaluate(ref kernels, pass);
            Values fresh = Evaluate(ref kernels, pass);

            // This leaves the user's fields as a call at the point that was asked for does.
            kernels.UserValue(x);
            if (double.IsFinite(fresh.Own))
            {
                return FindFault(first, atStart, stale, fresh) is { } fault
                    ? throw Refusal(kernels.WrittenNames, fault)
                    : true;
            }
        }

        return false;
    }

    /// <summary>An inner iteration that starts from its last answer depends on earlier calls, but only within its own tolerance.</summary>
    private static string? FindFault(Values first, double atStart, Values stale, Values fresh)
    {
        double drift = Math.Abs(stale.Own - fresh.Own);
        double step = double.IsFinite(atStart) ? Math.Abs(fresh.Own - atStart) : 0;
        if (!(drift <= (1e-3 * step) + (1e-9 * Math.Abs(fresh.Own))))
        {
            return "reads it before it writes it, so that its value depends on earlier calls. Set every element first, or make the array inside the method.";
        }

        bool isSame =
            stale.Generated.Equals(fresh.Generated)
            || Math.Abs(stale.Generated - fresh.Generated) <= (100 * drift) + (1e-12 * Math.Abs(fresh.Own));

        // No rounding moves f as far as the step does, let alone a hundred times as far.
        bool Differ(Values values) =>
            double.IsFinite(values.Generated - values.Own)
            && Math.Abs(values.Generated - values.Own) > (100 * step) + (1e-3 * Math.Abs(values.Own))
            && step > 0;
        return isSame && !Differ(first) && !Differ(fresh)
            ? null
            : "also reads it in a way that the generator cannot follow: through another reference, a view, a stored query or a delegate. Read it by the name that writes it, or use FiniteDifferences.";
    }

    private static NotSupportedException Refusal(string names, string fault) =>
        new($"The objective writes to {names}, and {fault}");

    private static Values Evaluate<TKernels>(ref TKernels kernels, Pass pass)
        where TKernels : struct, IKernels
    {
        double generated = double.NaN;
        try
        {
            // Work on data alone must see what the method's last call has left there.
            pass.Buffers.ForgetPrepared();
            generated = pass.KernelGradient(ref kernels);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // Stale data may be what it failed on, so the user's method must still have its turn.
        }

        try
        {
            return new Values(generated, kernels.UserValue(pass.X));
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // The caller asked for no such point.
            return new Values(generated, double.NaN);
        }
    }

    /// <summary>What the kernels, and then the user's method, give from one state of the memory.</summary>
    private readonly record struct Values(double Generated, double Own);

    private static class Checked<TKernels>
    {
        public static readonly ConditionalWeakTable<object, object?> Objects = [];
    }
}
