namespace HpcCG.Generators.Representation;

/// <summary>The type of a node's value. Every C# type but double, int and bool is <see cref="Other"/>.</summary>
internal enum Kind
{
    Real,
    Int,
    Bool,
    Other,
    Effect,
}

/// <summary>What a node computes. The comments give the arguments, where they are not plain operands.</summary>
internal enum Op
{
    Constant,

    /// <summary>A read of a mutable variable. Only statements hold these.</summary>
    Variable,

    /// <summary>The counter of the enclosing loop at <see cref="Node.Level"/>.</summary>
    Index,

    /// <summary>A value that is no closed expression, such as the result of a loop that runs until it converges.</summary>
    Opaque,

    /// <summary>Stands for any index, in an expression for the contents of an array.</summary>
    Position,

    /// <summary>Where the scratch array with this number starts.</summary>
    Origin,

    /// <summary>Opaque contents, index.</summary>
    Element,

    /// <summary>A variable of the enclosing recurrence at <see cref="Node.Level"/>, before the step.</summary>
    State,

    /// <summary>Recurrence: every value that its variable with this number takes, as a span.</summary>
    History,

    /// <summary>One of the arrays that the kernels own: see <see cref="Arrays"/>.</summary>
    Array,

    /// <summary>Memory of the loop form. No two that are written overlap. One with a text is that span of the caller's.</summary>
    Buffer,

    /// <summary>The user's collection, seen as a span. In the loop form a guard may follow.</summary>
    Span,
    Length,

    /// <summary>
    /// Array, index, whether the index is inside the slice that was indexed, guard. In the loop form the third is the
    /// only test that is made, and the guard says whether failing it is a fault.
    /// </summary>
    Load,

    /// <summary>C# that takes no variable and cannot throw, as a format string over the arguments.</summary>
    Code,

    /// <summary>As <see cref="Code"/>, but only the caller's thread may run it: a static may be its own, or still being initialised.</summary>
    Static,

    /// <summary>As <see cref="Code"/>, reading a member of the first argument, which may be null. The guard is last.</summary>
    Member,

    /// <summary>As <see cref="Code"/>, but it may throw, so it runs only when its last argument, the guard, holds.</summary>
    Call,

    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,

    /// <summary>The entry of <see cref="MathFunctions"/> named by the text.</summary>
    Function,
    ToReal,

    /// <summary>An integer: the number, plus each argument times its coefficient.</summary>
    Linear,
    Product,
    Quotient,
    Remainder,

    Less,
    LessOrEqual,
    Equal,

    /// <summary>Index, length.</summary>
    InRange,

    /// <summary>Whether an integer is at least zero, when it is computed without wrapping.</summary>
    NonNegative,

    /// <summary>Whether an integer is the same with and without wrapping.</summary>
    IsExact,

    /// <summary>As <see cref="InRange"/>, for a length that is never negative. It is expected to hold.</summary>
    Within,

    /// <summary>A condition that is expected to hold.</summary>
    Likely,

    /// <summary>A condition that is expected to hold in all iterations of some loop but the first or last few.</summary>
    AwayFromEnds,

    /// <summary>The least i for which the number times i, plus the argument, is at least zero. Nothing wraps, and the result saturates.</summary>
    Threshold,
    Not,
    And,
    Or,

    /// <summary>Condition, then, otherwise.</summary>
    Select,

    /// <summary>From, to (exclusive), term. With an effect for its term it is a plain loop. See <see cref="Loops"/> for other kinds.</summary>
    Sum,

    /// <summary>Index, value: adds to the gradient, or to the band of the Hessian given by the number.</summary>
    Scatter,

    /// <summary>The dot product of two combinations of a formula's vectors: the coefficients of one, then the other.</summary>
    Dot,

    /// <summary>The method of the runtime's <c>Lanes</c> that the text names. The number is 1 if it gives a vector.</summary>
    Lanes,
}

/// <summary>The texts of the <see cref="Op.Sum"/> nodes that do something else with their terms than add them.</summary>
internal static class Loops
{
    /// <summary>A span of the terms.</summary>
    public const string Table = "Table";

    /// <summary>The first index whose term is not zero, or else the end.</summary>
    public const string First = "First";

    // See Recurrence.
    public const string Forward = "Forward";
    public const string Backward = "Backward";
}

/// <summary>The names of the <see cref="Op.Array"/> nodes.</summary>
internal static class Arrays
{
    public const string Point = "x";
    public const string Direction = "d";

    /// <summary>All scratch arrays lie in this one, so that swapping two of them only swaps offsets.</summary>
    public const string Scratch = "scratch";
}
