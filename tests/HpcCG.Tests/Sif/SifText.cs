using HpcCG.Harness;
using HpcCG.Harness.Sif;

namespace HpcCG.Tests.Sif;

/// <summary>SIF with its fields parted by bars, so that a test need not count columns.</summary>
internal static class SifText
{
    public static string Samples => Repository.PathOf("samples/sif");

    public static string Sample(string name) => File.ReadAllText(Path.Combine(Samples, name + ".SIF"));

    /// <summary>Lines end at a semicolon or a line break. A fourth field that begins with = is an expression.</summary>
    public static string Of(string text) =>
        string.Join('\n', text.Split([';', '\n'], StringSplitOptions.TrimEntries).Select(InColumns));

    /// <summary>f is one element of the variables A and B, with these lines for its type.</summary>
    public static string Element(string lines, string temporaries = "") =>
        Of(
            "NAME T;VARIABLES;|X;|Y;GROUPS;N|F;ELEMENT TYPE;EV|E|A||B;ELEMENT USES;T|E1|E;V|E1|A||X;V|E1|B||Y;GROUP USES;E|F|E1;ENDATA;"
                + $"ELEMENTS T;TEMPORARIES;{temporaries};INDIVIDUALS;T|E;{lines};ENDATA"
        );

    public static SifEntry Compile(Scratch scratch, string text, string name = "T") =>
        new SifFolder(scratch.Write($"{name}.SIF", text)) { CacheFolder = scratch["cache"] }.Entry(name);

    private static string InColumns(string line)
    {
        string[] f = [.. line.Split('|'), "", "", "", "", ""];
        return !line.Contains('|') ? line
            : f[3].StartsWith('=') ? $" {f[0],-2} {f[1],-10}{f[2],-10}{f[3][1..]}"
            : $" {f[0],-2} {f[1],-10}{f[2],-10}{f[3],-15}{f[4],-10}{f[5]}";
    }
}
