using System.Runtime.InteropServices;
using unsafe Setulb = delegate* unmanaged<
    int*,
    int*,
    double*,
    double*,
    double*,
    int*,
    double*,
    double*,
    double*,
    double*,
    double*,
    int*,
    byte*,
    int*,
    byte*,
    int*,
    int*,
    double*,
    nuint,
    nuint,
    void>;

namespace HpcCG.Benchmarks.Peers;

/// <summary>L-BFGS-B 3.0, the Fortran behind SciPy's, with SciPy's memory and no test on f. Its own gradient test is ours.</summary>
internal sealed unsafe class Lbfgsb(nint library) : IMinimizer
{
    private const int Memory = 10;
    private const int TextLength = 60;
    private const int Unbounded = 0;
    private const int BothBounds = 2;

    private readonly Setulb step = (Setulb)NativeLibrary.GetExport(library, "setulb_");

    // Kept between solves, as HpcCG keeps its own.
    private double[] reals = [];
    private int[] ints = [];

    public string Name => "L-BFGS-B";

    public bool TakesBounds => true;

    public static IMinimizer? TryLoad() =>
        NativeLibrary.TryLoad("liblbfgsb.so", out nint library) ? new Lbfgsb(library) : null;

    public void Minimize(IObjective objective, double[] x, StoppingTest test)
    {
        int n = x.Length;
        int memory = Memory;
        int silent = -1;
        double f = 0;
        double noValueTest = 0;
        double tolerance = test.Tolerance;
        if (ints.Length != 4 * n)
        {
            reals = new double[(((2 * Memory) + 6) * n) + (11 * Memory * Memory) + (8 * Memory)];
            ints = new int[4 * n];
        }

        byte* task = stackalloc byte[2 * TextLength];
        int* savedInts = stackalloc int[48];
        double* savedReals = stackalloc double[29];
        Span<byte> request = new(task, TextLength);
        request.Fill((byte)' ');
        "START"u8.CopyTo(request);
        Referee referee = new(test);
        ints.AsSpan(0, n).Fill(test.Lower is null ? Unbounded : BothBounds);
        fixed (
            double* point = x,
                g = reals,
                lower = test.Lower ?? x,
                upper = test.Upper ?? x
        )
        fixed (int* kinds = ints)
        {
            // The bounds of an unbounded variable are never read.
            do
            {
                step(
                    &n,
                    &memory,
                    point,
                    lower,
                    upper,
                    kinds,
                    &f,
                    g,
                    &noValueTest,
                    &tolerance,
                    g + n,
                    kinds + n,
                    task,
                    &silent,
                    task + TextLength,
                    savedInts,
                    savedInts + 4,
                    savedReals,
                    TextLength,
                    TextLength
                );
                f = request.StartsWith("FG"u8) ? objective.ValueAndGradient(x, new(g, n)) : f;
            } while (request.StartsWith("FG"u8) || (request.StartsWith("NEW_X"u8) && !referee.IsOver()));
        }
    }
}
