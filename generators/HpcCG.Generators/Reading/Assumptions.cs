namespace HpcCG.Generators.Reading;

/// <summary>What earlier attempts to read a method found out. Some code can be read only knowing what comes later.</summary>
internal sealed class Assumptions
{
    /// <summary>
    /// Whether to read library calls by their models, and <c>float</c> as <c>double</c>. A method is first read without,
    /// so that such code on data alone runs as it is written.
    /// </summary>
    public bool UsesModels { get; init; }

    /// <summary>The classes whose objects change after they are made, and so must keep their identity.</summary>
    public HashSet<string> MutableClasses { get; } = [];

    /// <summary>The classes of which one variable holds both data and new objects.</summary>
    public HashSet<string> MixedClasses { get; } = [];

    /// <summary>The members of data that are written, and the paths of those and of the arrays that are.</summary>
    public HashSet<string> WrittenMembers { get; } = [];

    public HashSet<string> WrittenPaths { get; } = [];

    public HashSet<string> WrittenArrays { get; } = [];
}

/// <summary>Abandons an attempt whose assumptions have just changed.</summary>
internal sealed class RereadException : Exception;
