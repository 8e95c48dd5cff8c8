namespace HpcCG;

/// <summary>An objective whose variables have names. Messages and reports use them, and <see cref="MinimizeOptions.Fixed"/> refers to them.</summary>
public interface INamedObjective : IObjective
{
    /// <summary>A name for each variable, in their order.</summary>
    IReadOnlyList<string> ParameterNames { get; }
}

/// <summary>
/// An objective whose variables are a record of doubles, in the order of <see cref="ParameterRecord.NamesOf{TParameters}"/>.
/// The generator adds this where <c>Value</c> takes such a record.
/// </summary>
/// <typeparam name="TParameters">The record.</typeparam>
public interface IObjective<TParameters> : INamedObjective;
