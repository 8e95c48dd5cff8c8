using System.Diagnostics.CodeAnalysis;
using HpcCG.Arguments;

namespace HpcCG.Solving;

/// <summary>The two ends of a solve whose variables are a record.</summary>
internal static class RecordSolve
{
    /// <summary>The start as an array, once it is known that the objective will see that same record.</summary>
    public static double[] Start<[DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters>(
        IObjective<TParameters> objective,
        TParameters start,
        MinimizeOptions options
    )
    {
        IReadOnlyList<string> names = ParameterRecord.NamesOf<TParameters>();
        if (!Require.NotNull(objective).ParameterNames.SequenceEqual(names))
        {
            throw Require.Bad(
                nameof(objective),
                $"The objective takes {string.Join(", ", objective.ParameterNames)}, and the record has {string.Join(", ", names)}. Give the record a constructor that takes them in the objective's order."
            );
        }

        double[] x = ParameterRecord.ToArray(start ?? throw new ArgumentNullException(nameof(start)));
        if (!ParameterRecord.ToArray(ParameterRecord.FromArray<TParameters>(x)).SequenceEqual(x))
        {
            throw Require.Bad(
                nameof(start),
                $"{typeof(TParameters).Name} changes the numbers that it is given. Keep them as they are, and derive other values in further properties."
            );
        }

        OptionsCheck.Run(options, x.Length, names);
        return x;
    }

    public static MinimizeResult<TParameters> End<[DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters>(
        IObjective<TParameters> objective,
        double[] x,
        MinimizeOptions options,
        in MinimizeResult result
    ) => new(ParameterRecord.FromArray<TParameters>(x), result) { Problem = (objective, x, options) };
}
