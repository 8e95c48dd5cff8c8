using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>The constants of generic math, such as <c>T.One</c>, which the number types implement out of sight.</summary>
internal static class NumericConstants
{
    private static readonly Dictionary<string, double> OfAnyNumber = new()
    {
        ["Zero"] = 0,
        ["AdditiveIdentity"] = 0,
        ["One"] = 1,
        ["MultiplicativeIdentity"] = 1,
        ["NegativeOne"] = -1,
    };

    /// <summary>The value, or null if the type has no constant of that name.</summary>
    public static object? Find(ITypeSymbol type, string name)
    {
        if (type.SpecialType is < SpecialType.System_SByte or > SpecialType.System_Double)
        {
            return null;
        }

        if (OfAnyNumber.TryGetValue(name, out double value))
        {
            return type.SpecialType == SpecialType.System_Int32 ? (object)(int)value : value;
        }

        return type.GetMembers(name).OfType<IFieldSymbol>().FirstOrDefault()?.ConstantValue;
    }
}
