namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>Writes complex arithmetic that stays on the real axis, and then a function whose cut is there. Each variable is in (0, 1).</summary>
internal sealed class RandomCuts(int seed) : RandomText(seed)
{
    public string Write()
    {
        Line("Complex a = 1.2 + x[0], b = new(-2 - x[1], 0), c = Complex.One * (x[2] + 1.5), w = Complex.Zero;");
        Repeat(
            1,
            2,
            () =>
                Line(
                    $"w += x[3] * {Pick("Complex.Sqrt({0})", "Complex.Log({0})", "Complex.Pow({0}, 0.5)", "Complex.Pow({0}, x[4])", "Complex.Pow({0}, new Complex(0.3, 0.1))", "({0}).Phase").Replace("{0}", Number(isNegative: Chance(0.9), 3))};"
                )
        );
        Line("return w.Real + 2 * w.Imaginary;");
        return Text;
    }

    /// <summary>Of a known sign, so that no sum cancels.</summary>
    private string Number(bool isNegative, int depth)
    {
        if (depth == 0 || Chance(0.2))
        {
            return isNegative ? Pick("b", "(-a)", "(-c)") : Pick("a", "c", "(-b)");
        }

        bool other = Chance(0.5);
        string Same() => Number(isNegative, depth - 1);
        string Opposite() => Number(!isNegative, depth - 1);
        string Factor() => Number(isNegative != other, depth - 1);
        string Real(bool isBelow) => $"({(isBelow ? "-" : "")}{Pick("2", "0.5", "1", "(1 + x[5])")})";
        return Pick(
            () => $"(-{Opposite()})",
            () => $"({(isNegative ? "-" : "")}Complex.Sqrt({Number(isNegative: false, depth - 1)}))",
            () => $"Complex.{Pick("Conjugate", "Reciprocal")}({Same()})",
            () => $"({Same()} + {Pick(Same, () => Real(isNegative))})",
            () => $"({Same()} - {Pick(Opposite, () => Real(!isNegative))})",
            () => $"({Real(isNegative)} - {Opposite()})",
            () => $"({Factor()} {Pick("*", "/")} {Pick(() => Number(other, depth - 1), () => Real(other))})",
            () => $"({Real(other)} {Pick("*", "/")} {Factor()})"
        );
    }
}
