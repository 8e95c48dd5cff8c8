using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using HpcCG.CompilerServices;
using HpcCG.Mpi.Communication;

namespace HpcCG.Mpi.Solving;

/// <summary>The arguments that must be the same on every rank, each by name and as text.</summary>
internal sealed class Settings
{
    private const char Separator = '\0';

    private readonly List<(string Name, string Value)> items = [];

    private Settings(IMethod? method, MinimizeOptions options)
    {
        Add("The method", Describe(method ?? Methods.Auto.Instance));
        Add(nameof(options.GradientTolerance), options.GradientTolerance);
        Add(nameof(options.Norm), options.Norm);
        Add(nameof(options.MaxIterations), options.MaxIterations);
        Add(nameof(options.MaxEvaluations), options.MaxEvaluations);
        Add(nameof(options.LineSearch), Describe(options.LineSearch));
        Add(nameof(options.FirstStep), options.FirstStep);
        Add(nameof(options.Restart), options.Restart);
        Add(nameof(options.Accelerate), options.Accelerate);
        Add(nameof(options.Preconditioner), NameOf(options.Preconditioner));
        Add(nameof(options.CheckKernels), options.CheckKernels);
    }

    /// <summary>Bounds and a preconditioner's numbers belong to each rank's own variables.</summary>
    public static Settings OfPartition(IMethod? method, MinimizeOptions options) => new(method, options);

    /// <summary>Every rank repeats the solver's arithmetic, so all must round it alike.</summary>
    public static Settings OfSum(ReadOnlySpan<double> x, IMethod? method, MinimizeOptions options)
    {
        Settings settings = new(method, options);
        settings.Add("The length of x", x.Length);
        settings.Add("x", Summarize(x));
        settings.Add(nameof(options.LowerBounds), options.Lower is null ? null : Summarize(options.Lower));
        settings.Add(nameof(options.UpperBounds), options.Upper is null ? null : Summarize(options.Upper));
        settings.Add("The processor's vector width (see DOTNET_EnableAVX512)", Minimizer.VectorBits);
        settings.Add("The processor", RuntimeInformation.ProcessArchitecture);
        return settings;
    }

    public void RequireSame(Lockstep lockstep)
    {
        string own = string.Join(Separator, items.Select(item => item.Value));
        string[] first = lockstep.Communicator.BroadcastText(own, root: 0).Split(Separator);
        lockstep.Require(() =>
        {
            foreach (((string name, string value), string expected) in items.Zip(first))
            {
                if (value != expected)
                {
                    throw new ArgumentException(
                        $"{name} is {value}, but on rank 0 it is {expected}. It must be the same on every rank."
                    );
                }
            }
        });
    }

    private static string Summarize(ReadOnlySpan<double> values) => $"an array with checksum {Checksum.Of(values):X16}";

    private static string? NameOf(Preconditioner? preconditioner) =>
        preconditioner == Preconditioner.None ? nameof(Preconditioner.None)
        : preconditioner == Preconditioner.Automatic ? nameof(Preconditioner.Automatic)
        : preconditioner == Preconditioner.Cholesky ? nameof(Preconditioner.Cholesky)
        : preconditioner == Preconditioner.Multigrid ? nameof(Preconditioner.Multigrid)
        : preconditioner == Preconditioner.Bands ? nameof(Preconditioner.Bands)
        : preconditioner?.GetType().Name;

    /// <summary>A method or a search, with the numbers in its fields.</summary>
    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2075",
        Justification = "A field that is trimmed is left out on every rank."
    )]
    private static string? Describe(object? part)
    {
        if (part is null || part is Enum || part.GetType().IsPrimitive)
        {
            return Text(part);
        }

        List<string?> numbers = [];
        for (Type? type = part.GetType(); type is not null; type = type.BaseType)
        {
            FieldInfo[] fields = type.GetFields(
                BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly
            );
            numbers.AddRange(
                fields
                    .Select(field => field.GetValue(part))
                    .Where(value => value is ValueType or IFormula)
                    .Select(Describe)
            );
        }

        return $"{part.GetType().Name}({string.Join(", ", numbers)})";
    }

    private static string? Text(object? value) =>
        value is null ? null : Convert.ToString(value, CultureInfo.InvariantCulture);

    private void Add(string name, object? value) => items.Add((name, Text(value) ?? "not set"));
}
