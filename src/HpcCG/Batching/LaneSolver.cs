using System.Runtime.Intrinsics;
using HpcCG.CompilerServices;

namespace HpcCG.Batching;

/// <summary>Solves one small problem in each lane. A lane that cannot end beyond doubt gives its problem up, for a single solve to judge.</summary>
internal abstract class LaneSolver(BatchKernels kernels, BatchData data)
{
    /// <summary>Beyond this, a factor for each step costs more than the lanes save.</summary>
    public const int MostVariables = 32;

    public BatchKernels Kernels => kernels;

    public BatchData Data => data;

    public abstract int Width { get; }

    public static bool CanRun(int size, IMethod? method, MinimizeOptions options) =>
        System.Numerics.Vector.IsHardwareAccelerated
        && size <= MostVariables
        && method is null or { Name: "auto" }
        && options
            is
        {
            Fixed.Count: 0,
            LineSearch: null,
            FirstStep: null,
            Restart: null,
            Accelerate: false,
            Preconditioner: null or { IsNone: true }
        };

    public static LaneSolver Create(BatchKernels kernels, int size, MinimizeOptions options) =>
        Vector512.IsHardwareAccelerated
            ? new LaneSolver<Lanes512>(kernels, size, options)
            : new LaneSolver<LanesPortable>(kernels, size, options);

    /// <summary>Starts the problem that has just been packed into a lane.</summary>
    public abstract void Begin(int lane, ReadOnlySpan<double> start);

    /// <summary>Evaluates one point in every lane and chooses the next. Returns a bit for each lane that has ended.</summary>
    public abstract int Advance(Pass pass);

    /// <summary>Whether a lane that has ended gave its problem up.</summary>
    public abstract bool HasGivenUp(int lane);

    /// <summary>f at the start of a lane's problem.</summary>
    public abstract double StartValue(int lane);

    /// <summary>Copies out a lane's point. One that has not ended gets the status given, and one that has not been evaluated keeps its start.</summary>
    public abstract MinimizeResult Finish(int lane, Span<double> x, MinimizeStatus ifUnfinished);
}
