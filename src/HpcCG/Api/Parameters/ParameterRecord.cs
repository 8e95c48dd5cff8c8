using System.Diagnostics.CodeAnalysis;
using HpcCG.Parameters;

namespace HpcCG;

/// <summary>
/// Converts between a record of doubles and an array. The order is that of the record's constructor,
/// followed by any other public properties that can be set, and then any such fields.
/// </summary>
public static class ParameterRecord
{
    /// <summary>What a trimmed program must keep of a record.</summary>
    internal const DynamicallyAccessedMemberTypes Members =
        DynamicallyAccessedMemberTypes.PublicConstructors
        | DynamicallyAccessedMemberTypes.PublicProperties
        | DynamicallyAccessedMemberTypes.PublicFields;

    /// <summary>The name of each number in a record.</summary>
    /// <exception cref="ArgumentException">The type is no record of doubles.</exception>
    public static IReadOnlyList<string> NamesOf<[DynamicallyAccessedMembers(Members)] TParameters>() =>
        Cache<TParameters>.Layout.Names;

    /// <summary>The numbers of a record.</summary>
    /// <exception cref="ArgumentException">The type is no record of doubles.</exception>
    public static double[] ToArray<[DynamicallyAccessedMembers(Members)] TParameters>(TParameters parameters) =>
        Cache<TParameters>.Layout.Read(parameters ?? throw new ArgumentNullException(nameof(parameters)));

    /// <summary>The record that has these numbers.</summary>
    /// <exception cref="ArgumentException">The type is no record of as many doubles.</exception>
    public static TParameters FromArray<[DynamicallyAccessedMembers(Members)] TParameters>(ReadOnlySpan<double> x) =>
        (TParameters)Cache<TParameters>.Layout.Create(x);

    private static class Cache<[DynamicallyAccessedMembers(Members)] TParameters>
    {
        // Made on first use, as an exception from a static constructor would hide its message.
        public static RecordLayout Layout => field ??= new(typeof(TParameters));
    }
}
