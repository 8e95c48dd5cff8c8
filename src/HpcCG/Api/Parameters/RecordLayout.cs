using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using HpcCG.Arguments;

namespace HpcCG.Parameters;

/// <summary>Where a record keeps each of its doubles. The generator's <c>ParameterRecord</c> follows the same rule.</summary>
internal sealed class RecordLayout
{
    private const BindingFlags Visible = BindingFlags.Public | BindingFlags.Instance;
    private const BindingFlags Unwrapped = BindingFlags.DoNotWrapExceptions;

    [DynamicallyAccessedMembers(ParameterRecord.Members)]
    private readonly Type type;

    /// <summary>Null for a struct that declares none.</summary>
    private readonly ConstructorInfo? constructor;

    /// <summary>Those that the constructor takes, and then those that are set.</summary>
    private readonly MemberInfo[] members;
    private readonly int arguments;

    public RecordLayout([DynamicallyAccessedMembers(ParameterRecord.Members)] Type type)
    {
        this.type = type;
        MemberInfo[] all =
        [
            .. type.GetProperties(Visible).Where(p => p.CanRead && p.GetIndexParameters().Length == 0),
            .. type.GetFields(Visible),
        ];
        constructor = type.GetConstructors()
            .Where(c => c.GetParameters().All(parameter => MemberFor(parameter, all) is not null))
            .MaxBy(c => c.GetParameters().Length);
        MemberInfo[] taken = [.. constructor?.GetParameters().Select(parameter => MemberFor(parameter, all)!) ?? []];
        members = [.. taken, .. all.Except(taken).Where(IsSettable)];
        arguments = taken.Length;
        if (members.Length == 0 || !members.All(IsDouble) || (constructor is null && !type.IsValueType))
        {
            throw Require.Bad(
                "parameters",
                $"{type.Name} is not a record of doubles, such as 'record Line(double Slope, double Offset)'. Pass one, or a double[]."
            );
        }

        Names = [.. members.Select(member => member.Name)];
    }

    public IReadOnlyList<string> Names { get; }

    public double[] Read(object record) =>
        Array.ConvertAll(
            members,
            member => (double)(member is PropertyInfo p ? p.GetValue(record) : ((FieldInfo)member).GetValue(record))!
        );

    public object Create(ReadOnlySpan<double> x)
    {
        ParameterNames.CheckCount(Names, x.Length);
        object[] values = Array.ConvertAll(x[..arguments].ToArray(), value => (object)value);
        object record = constructor?.Invoke(Unwrapped, null, values, null) ?? Activator.CreateInstance(type)!;
        for (int i = arguments; i < x.Length; i++)
        {
            (members[i] as PropertyInfo)?.SetValue(record, x[i], Unwrapped, null, null, null);
            (members[i] as FieldInfo)?.SetValue(record, x[i]);
        }

        return record;
    }

    /// <summary>A constructor's parameter is often spelt with a small letter, and its property with a capital.</summary>
    private static MemberInfo? MemberFor(ParameterInfo parameter, MemberInfo[] all) =>
        parameter.ParameterType != typeof(double)
            ? null
            : Array.Find(all, member => member.Name == parameter.Name)
                ?? Array.Find(all, member => member.Name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase));

    private static bool IsSettable(MemberInfo member) =>
        member is PropertyInfo { SetMethod.IsPublic: true } or FieldInfo { IsInitOnly: false };

    private static bool IsDouble(MemberInfo member) =>
        (member is PropertyInfo property ? property.PropertyType : ((FieldInfo)member).FieldType) == typeof(double);
}
