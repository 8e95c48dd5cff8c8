namespace HpcCG;

/// <summary>
/// An objective with constraints. The generator adds this to an <see cref="ObjectiveAttribute"/> type that has the method,
/// and an objective that is written by hand implements it.
/// </summary>
public interface IConstrained
{
    /// <summary>Gives the constraints at <paramref name="x"/>. They must be the same ones, in the same order, at every x.</summary>
    void Constrain(ReadOnlySpan<double> x, Constraints c);
}
