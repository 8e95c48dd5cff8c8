using System.Globalization;

namespace HpcCG.Generators.Representation;

/// <summary>Doubles as C# literals that read back exactly, whatever the culture.</summary>
internal static class RealLiteral
{
    public static string Format(double value)
    {
        if (double.IsNaN(value) || double.IsInfinity(value))
        {
            return double.IsNaN(value) ? "double.NaN"
                : value > 0 ? "double.PositiveInfinity"
                : "double.NegativeInfinity";
        }

        // "R" is shortest, but can lose the last digit on .NET Framework, which hosts the compiler in Visual Studio.
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        if (double.Parse(text, CultureInfo.InvariantCulture) != value)
        {
            text = value.ToString("G17", CultureInfo.InvariantCulture);
        }

        return text.IndexOfAny(['.', 'E']) < 0 ? text + ".0" : text;
    }
}
