using HpcCG.Harness;
using HpcCG.Samples;

namespace HpcCG.Tests.Sif;

public sealed class ReferenceTests : IDisposable
{
    /// <summary>docs/sif.md gives the cause of each.</summary>
    private static readonly string[] Differing = ["EQC", "FERRISDC", "LINSPANH", "SCHMVETT", "SPANHYD"];

    private readonly Scratch scratch = new();

    private static ReferenceRow[] Rows =>
        ReferenceRow.ReadAll(Path.Combine(RealData.Folder, "cutest", "reference.csv"));

    private SifFolder Folder =>
        field ??= new(Path.Combine(RealData.Folder, "cutest", "sif")) { CacheFolder = scratch["cache"] };

    public void Dispose() => scratch.Dispose();

    [DataFact]
    public void Every_file_of_CUTEst_has_its_recorded_class_and_counts() =>
        Assert.Empty(Rows.SelectMany(row => row.DifferencesInCounts(Folder)));

    /// <summary>HPCCG_CUTEST=all checks every problem, in about two minutes.</summary>
    [DataFact]
    public void CUTEst_has_its_recorded_values_at_two_points()
    {
        int stride =
            Environment.GetEnvironmentVariable("HPCCG_CUTEST") == "all" ? 1
            : LongTheoryAttribute.IsInCi ? 12
            : 60;
        Assert.Empty(
            Rows.Where((row, k) => k % stride == 0 && !Differing.Contains(row.Name))
                .SelectMany(row => row.DifferencesInValues(Folder))
        );
    }
}
