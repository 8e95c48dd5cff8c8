using System.Text.Json.Serialization;
using HpcCG.Results;

namespace HpcCG;

/// <summary>The outcome of a solve whose variables are a record.</summary>
/// <typeparam name="TParameters">The record.</typeparam>
/// <param name="parameters">The best point found.</param>
/// <param name="result">How the solve ended.</param>
public sealed class MinimizeResult<TParameters>(TParameters parameters, MinimizeResult result)
{
    /// <summary>The best point found.</summary>
    public TParameters Parameters => parameters;

    /// <summary>How the solve ended, with its counts.</summary>
    public MinimizeResult Result => result;

    /// <inheritdoc cref="MinimizeResult.Converged"/>
    [JsonIgnore]
    public bool Converged => result.Converged;

    /// <inheritdoc cref="MinimizeResult.Value"/>
    [JsonIgnore]
    public double Value => result.Value;

    /// <inheritdoc cref="MinimizeResult.Message"/>
    [JsonIgnore]
    public string Message => result.Message;

    /// <summary>What was solved, so that its uncertainty can be asked for. A result that was read from JSON has none.</summary>
    internal (IObjective Objective, double[] X, MinimizeOptions Options)? Problem { get; init; }

    /// <summary>The message, and on a second line the parameters.</summary>
    public override string ToString() =>
        Message
        + Environment.NewLine
        + (
            Problem is ({ } objective, { } x, _)
                ? Messages.List(x, ((INamedObjective)objective).ParameterNames)
                : parameters?.ToString()
        );
}
