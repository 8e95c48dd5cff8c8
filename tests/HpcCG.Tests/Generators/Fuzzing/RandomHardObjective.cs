namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>
/// Writes a random class <c>F{seed}</c> with awkward names, ties, overflow and copies of its data, for points and data of
/// exactly 0, 1 and -1. Any n of 3 or more will do.
/// </summary>
internal sealed class RandomHardObjective(int seed) : RandomText(seed)
{
    public const string Helpers = """
        using System.Numerics;
        using static System.Math;
        static class Tables
        {
            static readonly double[] field = [1, 0, -1];
            static double value = 0.5;
            public static double Weigh(double v, int k) => field[k % 3] * v + value;
            public static T Bump<T>(T v) where T : INumber<T> => v * v / (T.One + v * v) + T.Zero;
            public static T Soft<T>(T v) where T : IFloatingPointIeee754<T> => T.Max(v, T.Zero) + T.Log(T.One + T.Exp(-T.Abs(v))) / T.One + T.Pi;
        }

        """;

    private readonly List<string> names =
    [
        "field",
        "value",
        "var",
        "nint",
        "record",
        "async",
        "await",
        "when",
        "scoped",
        "file",
        "dynamic",
        "nameof",
        "extension",
        "@class",
        "@this",
        "_",
        "global",
        "args",
        "owner",
        "pass",
        "chunk",
        "step",
        "d",
        "alpha",
        "tape",
        "reals",
        "gradient",
        "done",
        "interior",
        "tile",
        "sum",
        "end",
        "memory",
        "scratch",
        "Owner",
        "Shape",
        "Hpc",
        "Vector512",
        "UserValue",
        "RemainingGradient",
        "Reads",
        "TMode",
        "System",
        "kernel",
        "sink",
        "xi",
        "t",
        "k",
        "i",
    ];

    private readonly List<string> leaves = [];

    public string Write(string type)
    {
        string data = Name();
        string scale = Name();
        string x = Name();
        string f = Name();
        string i = Name();
        Line(
            $"[Objective] sealed partial class {type}(double[] {data}, double {scale})\n{{\npublic double Value(ReadOnlySpan<double> {x})\n{{\ndouble {f} = 0;"
        );
        string read = Chance(0.3) ? MutatedCopy(data) : data;
        Line($"for (int {i} = 0; {i} < {x}.Length; {i}++)\n{{");
        leaves.AddRange([
            $"{x}[{i}]",
            $"{x}[{i}]",
            $"({x}[{i}] - {x}[0])",
            $"({x}[{i}] * {read}[{i}])",
            $"({x}[{i}] - {read}[{i}])",
            $"({x}[1] + {scale} * {x}[{i}])",
        ]);
        Repeat(
            0,
            2,
            () =>
            {
                string local = Name();
                Line($"double {local} = {Term(i, $"{read}[{i}]")};");
                leaves.Add(local);
            }
        );
        Line(
            $"{f} {(Chance(0.2) ? $"= 0.5 * {f} +" : "+=")} {Term(i, $"{read}[{i}]")} * {Pick("1", Term(i, scale))};\n}}\nreturn {f};\n}}\n}}"
        );
        return Text;
    }

    private string Name()
    {
        string name = Pick([.. names]);
        names.Remove(name);
        return name;
    }

    private string MutatedCopy(string data)
    {
        string copy = Name();
        Line(
            Pick(
                $"double[] {copy} = {data}.ToArray(); Array.Sort({copy});",
                $"double[] {copy} = {data}.ToArray(); Array.Reverse({copy});",
                $"List<double> {copy} = {data}.ToList(); {copy}.Insert(0, -1);",
                $"List<double> {copy} = {data}.ToList(); {copy}.Add(1); {copy}.Remove(0);",
                $"double[] {copy} = (double[]){data}.Clone(); {copy}[1] = -1;"
            )
        );
        return copy;
    }

    /// <summary>Narrower than the steps of the differences that it is held to.</summary>
    private string Guard(string value) =>
        Pick(
            $"Abs({value}) < 1e-8",
            $"1e-12 >= Abs({value})",
            $"{value} * {value} < 1e-20",
            $"{value} < 1e-9 && {value} > -1e-9"
        );

    private string Term(string counter, string datum)
    {
        string u = Pick([.. leaves]);
        string v = Pick([.. leaves]);
        return Pick(
            $"(Max({u}, 0) + Log(1 + Exp(-Abs({u}))))",
            $"(Max({u}, {v}) + Log(1 + Exp(-Abs({u} - {v}))))",
            $"(Max({u}, 0) + Min({u}, 0))",
            $"(({u} > 0 ? {u} : 0) - 0.5 * Abs({u}))",
            $"(Sign({u}) * Tanh(Abs({u})))",
            $"CopySign(Atan(Abs({u})), {u})",
            $"({u} * Abs({u}))",
            $"Pow(Max({u}, 0), 2)",
            $"(Abs({u}) <= 1 ? {u} * {u} / 2 : Abs({u}) - 0.5)",
            $"({u} == 0 ? 1 : (Exp({u}) - 1) / {u})",
            $"({Guard(u)} ? 1 : (Exp({u}) - 1) / {u})",
            $"(!({Guard(u)}) ? (1 - Cos({u} * {v})) / {u} : 0)",
            $"({Guard(u)} ? 0 : Sin({u}) * {v})",
            $"(Sign({u}) == 0 ? 1 : (Exp({u}) - 1) / {u})",
            $"(double.IsNaN(Sin({u}) * Sin({u}) / {u}) ? 0 : Sin({u}) * Sin({u}) / {u})",
            $"({u} * Sin(Abs({u})) / Max(Abs({u}), 1e-12))",
            $"(1 / (1 + Exp(1000 * ({u} * {u} + 1))))",
            $"(1 / Cosh(900 + {u}) + {v})",
            $"Tanh(Exp(800 + {u}))",
            $"Exp(Log(Abs({datum})) * (2 + Sin({u})))",
            $"Pow(Abs({datum}) / (2 + Sin({u})), 0.7 + 0.1 * Cos({v}))",
            $"(1 / (1 + Pow((2 + Sin({u})) / Abs({datum}), 2 + Cos({v}))))",
            $"Cbrt({datum} * (2 + Sin({u})))",
            $"Tables.Weigh({u}, {counter})",
            $"Tables.Bump({u})",
            $"Tables.Soft({u})",
            $"Sin({u})"
        );
    }
}
