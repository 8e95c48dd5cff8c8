using System.Reflection;

namespace HpcCG.Harness.Naming;

/// <summary>A type that is made by name, with parameters after a colon: <c>nmls:t=0.1,power=2</c>.</summary>
/// <param name="Name">The name.</param>
/// <param name="Type">The type, whose constructor's optional parameters are the settable ones.</param>
/// <param name="Preset">Parameters that the name implies.</param>
internal sealed record NamedFactory(string Name, Type Type, string Preset = "")
{
    private ConstructorInfo? Constructor =>
        Type.GetConstructors()
            .Where(c => c.GetParameters().All(p => p.HasDefaultValue))
            .MaxBy(c => c.GetParameters().Length);

    public bool CanMake =>
        !Type.IsAbstract
        && !Type.ContainsGenericParameters
        && (Constructor is not null || (Type.IsValueType && Type.GetConstructors().Length == 0));

    /// <summary>Each parameter with its default, as it would be typed.</summary>
    public string Defaults =>
        string.Join(",", Arguments(Preset).Select(argument => $"{argument.Key.Name}={Show(argument.Value)}"));

    public static T Make<T>(string kind, string text, IReadOnlyList<NamedFactory> factories) =>
        Recipe<T>(kind, text, factories)();

    /// <summary>Reads the text once, for something that is to be made many times.</summary>
    public static Func<T> Recipe<T>(string kind, string text, IReadOnlyList<NamedFactory> factories)
    {
        string[] parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        NamedFactory factory =
            factories.FirstOrDefault(r => r.Name.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? factories.FirstOrDefault(r => r.Name.Equals(parts[0], StringComparison.OrdinalIgnoreCase))
            ?? throw Spelling.Unknown(kind, parts[0], factories.Select(r => r.Name));
        Func<object> make = factory.Recipe(factory.Name.Length >= text.Length ? "" : parts.ElementAtOrDefault(1) ?? "");
        return () => (T)make();
    }

    public bool IsNamedIn(IEnumerable<NamedFactory> others) =>
        others.Any(other => other.Name.Equals(Name, StringComparison.OrdinalIgnoreCase));

    public object Make(string settings = "") => Recipe(settings)();

    private Func<object> Recipe(string settings)
    {
        object?[] arguments = [.. Arguments($"{Preset},{settings}").Values];
        ConstructorInfo? constructor = Constructor;
        return () => Construct(constructor, arguments);
    }

    private object Construct(ConstructorInfo? constructor, object?[] arguments)
    {
        try
        {
            return constructor?.Invoke(arguments) ?? Activator.CreateInstance(Type)!;
        }
        catch (TargetInvocationException exception)
        {
            throw new InputException($"{Name}: {Plain(exception.InnerException!)}", exception.InnerException);
        }
    }

    /// <summary>An argument exception's message, less the parameter name that the framework appends.</summary>
    public static string Plain(Exception exception) => exception.Message.Split(" (Parameter '")[0];

    private static string Show(object? value) =>
        value is Enum or bool ? Spelling.Kebab(value.ToString()!) : Invariant($"{value}");

    private OrderedDictionary<ParameterInfo, object?> Arguments(string settings)
    {
        OrderedDictionary<ParameterInfo, object?> arguments = new(
            (Constructor?.GetParameters() ?? []).Select(p => KeyValuePair.Create(p, p.DefaultValue))
        );
        foreach (
            string setting in settings.Split(
                ',',
                StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
            )
        )
        {
            if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var value])
            {
                throw new InputException(
                    $"{Name}: '{setting}' is not of the form name=value. Use a decimal point, and commas between parameters."
                );
            }

            ParameterInfo parameter =
                arguments.Keys.FirstOrDefault(p => p.Name!.Equals(key, StringComparison.OrdinalIgnoreCase))
                ?? throw (
                    arguments.Count == 0
                        ? new InputException($"{Name} has no parameters.")
                        : Spelling.Unknown($"parameter of {Name} called", key, arguments.Keys.Select(p => p.Name!))
                );
            arguments[parameter] = Parse(parameter, value);
        }

        return arguments;
    }

    private object Parse(ParameterInfo parameter, string value)
    {
        try
        {
            return parameter.ParameterType.IsEnum
                ? Spelling.Choose(parameter.ParameterType, parameter.Name!, value)
                : Convert.ChangeType(value, parameter.ParameterType, CultureInfo.InvariantCulture);
        }
        catch (Exception exception) when (exception is FormatException or OverflowException or InvalidCastException)
        {
            string wanted =
                parameter.ParameterType == typeof(bool) ? "true or false"
                : parameter.ParameterType == typeof(int) ? "a whole number"
                : "a number";
            throw new InputException($"{Name}: {parameter.Name} must be {wanted}, but is '{value}'.", exception);
        }
    }
}
