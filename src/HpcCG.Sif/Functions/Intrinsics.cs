namespace HpcCG.Sif.Functions;

/// <summary>One of Fortran's own functions.</summary>
/// <param name="CSharp">Its C#, with a hole for each argument.</param>
/// <param name="Arguments">How many it takes.</param>
/// <param name="Type">The type of its result, or null where that is the type of its arguments.</param>
internal sealed record Intrinsic(string CSharp, int Arguments = 1, DataType? Type = DataType.Real)
{
    /// <summary>Whether it takes more arguments too, two at a time.</summary>
    public bool Folds { get; init; }
}

internal static class Intrinsics
{
    private static readonly Dictionary<string, Intrinsic> ByName = new (string Names, Intrinsic Meaning)[]
    {
        ("SIN DSIN", new("Math.Sin({0})")),
        ("COS DCOS", new("Math.Cos({0})")),
        ("TAN DTAN", new("Math.Tan({0})")),
        ("ASIN DASIN", new("Math.Asin({0})")),
        ("ACOS DACOS", new("Math.Acos({0})")),
        ("ATAN DATAN", new("Math.Atan({0})")),
        ("ATAN2 DATAN2", new("Math.Atan2({0}, {1})", 2)),
        ("SINH DSINH", new("Math.Sinh({0})")),
        ("COSH DCOSH", new("Math.Cosh({0})")),
        ("TANH DTANH", new("Math.Tanh({0})")),
        ("EXP DEXP", new("Math.Exp({0})")),
        ("LOG DLOG ALOG", new("Math.Log({0})")),
        ("LOG10 DLOG10 ALOG10", new("Math.Log10({0})")),
        ("SQRT DSQRT", new("Math.Sqrt({0})")),
        ("ABS DABS IABS", new("Math.Abs({0})", 1, null)),
        ("MAX DMAX1 AMAX1 MAX0", new("Math.Max({0}, {1})", 2, null) { Folds = true }),
        ("MIN DMIN1 AMIN1 MIN0", new("Math.Min({0}, {1})", 2, null) { Folds = true }),
        ("MOD DMOD AMOD", new("(({0}) % ({1}))", 2, null)),
        ("SIGN DSIGN ISIGN", new("(Math.Abs({0}) * ({1} >= 0 ? 1 : -1))", 2, null)),
        ("DBLE FLOAT DFLOAT REAL", new("(double)({0})")),
        ("INT IDINT IFIX", new("(int)({0})", 1, DataType.Integer)),
    }
        .SelectMany(entry => entry.Names.Split(' ').Select(name => (name, entry.Meaning)))
        .ToDictionary();

    public static Intrinsic? Find(string name) => ByName.GetValueOrDefault(name);
}
