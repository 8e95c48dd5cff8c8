using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>What earlier attempts to read a method found out. Some code can be read only knowing what comes later.</summary>
internal sealed class Assumptions
{
    /// <summary>
    /// Whether to read library calls by their models, and <c>float</c> as <c>double</c>. A method is first read without,
    /// so that such code on data alone runs as it is written.
    /// </summary>
    public bool UsesModels { get; init; }

    /// <summary>
    /// Whether to go further, as a last resort: to the models of factorisations and integrators, and to differences
    /// of calls that take a function. What those give is no longer data, and so could not be handed to other calls.
    /// </summary>
    public bool GoesFurther { get; init; }

    /// <summary>Whether some matrix is a view of an array that holds it column by column, as Math.NET's are.</summary>
    public bool HasMatricesByColumns { get; set; }

    /// <summary>Whether the method writes to such a view of x, and so needs a copy of x.</summary>
    public bool CopiesPoint { get; set; }

    /// <summary>The classes whose objects change after they are made, and so must keep their identity.</summary>
    public HashSet<string> MutableClasses { get; } = [];

    /// <summary>The classes of which one variable holds both data and new objects.</summary>
    public HashSet<string> MixedClasses { get; } = [];

    /// <summary>The names of the variables that refer to x, to data and to new arrays in turn. They hold copies of the first two.</summary>
    public HashSet<string> MixedArrays { get; } = [];

    /// <summary>The members of data that are written, and the paths of those and of the arrays that are.</summary>
    public HashSet<string> WrittenMembers { get; } = [];

    public HashSet<string> WrittenPaths { get; } = [];

    public HashSet<string> WrittenArrays { get; } = [];

    /// <summary>The functions in queries that write to a variable of their caller's, or throw.</summary>
    public HashSet<IMethodSymbol> LambdasWithEffects { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The operators of queries whose consumer changes what their source reads.</summary>
    public HashSet<SyntaxNode> DisturbedCalls { get; } = [];
}

/// <summary>Abandons an attempt whose assumptions have just changed.</summary>
internal sealed class RereadException : Exception;
