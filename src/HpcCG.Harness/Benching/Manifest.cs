using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using HpcCG.Harness.Input;

namespace HpcCG.Harness.Benching;

/// <summary>What a folder of results was run with: its settings.json.</summary>
internal sealed record Manifest(
    int FormatVersion,
    string Suite,
    string SuiteHash,
    string[] Methods,
    string CodeHash,
    SolveSettings Settings,
    string Version,
    string Hardware
)
{
    public const int CurrentFormat = 3;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>What each method really ran with, defaults included. Format 1 does not record it.</summary>
    public UsedSettings[] Used { get; init; } = [];

    /// <summary>A hash of the definition of each method, problem and start file that can change. Formats 1 and 2 began without.</summary>
    public SortedDictionary<string, string>? Fingerprints { get; init; }

    /// <summary>Whether the fingerprints cover the user's code. A registry of a ready-made assembly has no source to hash.</summary>
    public bool CoversCode { get; init; }

    public static string ThisVersion => typeof(Minimizer).Assembly.GetName().Version!.ToString(3);

    public static string ThisHardware =>
        $"{ProcessorName()}, {Environment.ProcessorCount} cores, {Minimizer.VectorBits}-bit vectors, {RuntimeInformation.RuntimeIdentifier}, .NET {Environment.Version.Major}";

    public static Manifest? TryRead(string path)
    {
        try
        {
            return File.Exists(path) ? JsonSerializer.Deserialize<Manifest>(TextFile.Read(path), Json) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public void Write(string path) => AtomicFile.Write(path, JsonSerializer.Serialize(this, Json) + "\n");

    /// <summary>Why rows run with that cannot be mixed with rows run with this, or null if they can.</summary>
    public string? Conflict(Manifest stored, IEnumerable<string> hashesOfLessCode) =>
        stored.FormatVersion > CurrentFormat ? "were written by a newer version"
        : stored.SuiteHash != SuiteHash ? $"are for another suite ({stored.Suite}), or other sizes"
        : stored.Methods.Except(Methods).Any()
            ? $"are for other methods ({string.Join(", ", stored.Methods)}). To add a method, name those as well"
        : !(CoversCode && stored.CoversCode)
        && stored.CodeHash != CodeHash
        && !hashesOfLessCode.Contains(stored.CodeHash)
            ? "were run with other code"
        : stored.Settings != Settings ? $"have other settings ({stored.Settings})"
        : null;

    /// <summary>Those of a stored run's method, problem and start that are now defined otherwise.</summary>
    public IEnumerable<string> ChangesTo(RunResult run, Manifest stored) =>
        stored.Fingerprints is null || stored.CoversCode != CoversCode
            ? []
            : new[] { MethodKey(run.Method), ProblemKey(run.Case.Id), StartKey(run.Case.Start) }.Where(key =>
                stored.Fingerprints.GetValueOrDefault(key) != Fingerprints!.GetValueOrDefault(key)
            );

    public static string MethodKey(string label) => $"the method {label}";

    public static string ProblemKey(string id) => $"the problem {id}";

    public static string StartKey(string start) => $"the start {start}";

    public string Describe() => $"Settings: {Settings}. HpcCG {Version} on {Hardware}.";

    private static string ProcessorName()
    {
        if (!X86Base.IsSupported)
        {
            return RuntimeInformation.ProcessArchitecture.ToString();
        }

        int[] words =
        [
            .. Enumerable
                .Range(unchecked((int)0x80000002), 3)
                .Select(leaf => X86Base.CpuId(leaf, 0))
                .SelectMany(r => new[] { r.Eax, r.Ebx, r.Ecx, r.Edx }),
        ];
        return Encoding.ASCII.GetString(MemoryMarshal.AsBytes<int>(words)).Trim('\0', ' ');
    }
}

internal static class AtomicFile
{
    /// <summary>A kill leaves either the old file or the new.</summary>
    public static void Write(string path, string text)
    {
        File.WriteAllText(path + ".tmp", text);
        File.Move(path + ".tmp", path, overwrite: true);
    }
}
