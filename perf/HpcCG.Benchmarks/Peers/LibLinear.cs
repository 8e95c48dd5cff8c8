using System.Runtime.InteropServices;
using HpcCG.Workloads.Applications;

namespace HpcCG.Benchmarks.Peers;

/// <summary>LIBLINEAR's Newton method for logistic regression with a ridge, on rows that are already in its own form.</summary>
internal sealed unsafe class LibLinear
{
    private readonly nint library;
    private readonly SparseRows rows;
    private readonly Feature[] features;
    private readonly nint[] rowStarts;

    private LibLinear(nint library, SparseRows rows)
    {
        this.library = library;
        this.rows = rows;
        Feature[][] sorted = [.. rows.Signs.Select((_, i) => RowOf(i))];
        features = GC.AllocateArray<Feature>(sorted.Sum(row => row.Length), pinned: true);
        rowStarts = new nint[sorted.Length];
        for (int i = 0, at = 0; i < sorted.Length; at += sorted[i++].Length)
        {
            sorted[i].CopyTo(features, at);
            rowStarts[i] = Marshal.UnsafeAddrOfPinnedArrayElement(features, at);
        }

        delegate* unmanaged<byte*, void> silence = &Ignore;
        ((delegate* unmanaged<void*, void>)NativeLibrary.GetExport(library, "set_print_string_function"))(silence);
    }

    public static LibLinear? TryLoad(SparseRows rows)
    {
        if (NativeLibrary.TryLoad("liblinear.so", out nint library))
        {
            return new LibLinear(library, rows);
        }

        Console.WriteLine("Skipping LIBLINEAR, which is not installed. On Debian: apt install liblinear-dev");
        return null;
    }

    /// <summary>Its tolerance is relative to the first gradient.</summary>
    public void Train(double[] weights, double tolerance)
    {
        // Zeros choose the primal logistic solver, and leave every later setting of any version off.
        double* settings = stackalloc double[16];
        new Span<double>(settings, 16).Clear();
        settings[1] = tolerance;
        settings[2] = 1;
        *(int*)(settings + 9) = 1;
        fixed (double* labels = rows.Signs)
        fixed (nint* starts = rowStarts)
        {
            Problem problem = new(rows.Signs.Length, weights.Length, (nint)labels, (nint)starts, Bias: -1);
            nint model = ((delegate* unmanaged<Problem*, void*, nint>)NativeLibrary.GetExport(library, "train"))(
                &problem,
                settings
            );
            var coefficient = (delegate* unmanaged<nint, int, int, double>)
                NativeLibrary.GetExport(library, "get_decfun_coef");
            for (int j = 0; j < weights.Length; j++)
            {
                weights[j] = coefficient(model, j + 1, 0);
            }

            ((delegate* unmanaged<nint*, void>)NativeLibrary.GetExport(library, "free_and_destroy_model"))(&model);
        }
    }

    [UnmanagedCallersOnly]
    private static void Ignore(byte* text) { }

    private Feature[] RowOf(int i) =>
        [
            .. Enumerable
                .Range(rows.Starts[i], rows.Starts[i + 1] - rows.Starts[i])
                .GroupBy(k => rows.Columns[k], (column, same) => new Feature(column + 1, same.Sum(k => rows.Values[k])))
                .OrderBy(feature => feature.Index),
            new Feature(-1, 0),
        ];

    private readonly record struct Feature(int Index, double Value);

    private readonly record struct Problem(int Rows, int Columns, nint Labels, nint Features, double Bias);
}
