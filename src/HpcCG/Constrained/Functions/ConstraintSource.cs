using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using HpcCG.CompilerServices;

namespace HpcCG.Constrained;

/// <summary>Finds an objective's method <c>Constrain</c>, so that no solve can ignore it.</summary>
internal static class ConstraintSource
{
    private static readonly ConditionalWeakTable<Type, MethodInfo?> Methods = [];

    private delegate void ConstrainFunction(ReadOnlySpan<double> x, Constraints c);

    /// <summary>For a struct, the answer is a constant.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsIn<TObjective>(TObjective objective) =>
        typeof(TObjective).IsValueType
            ? OfStruct<TObjective>.HasConstraints
            : objective is IConstrained || (objective is not null && MethodOf(objective.GetType()) is not null);

    /// <summary>The constraints of an objective that has some.</summary>
    /// <param name="objective">The objective.</param>
    /// <param name="last">An earlier result, which may be reused so that a struct is not boxed.</param>
    public static IConstrained Of<TObjective>(TObjective objective, IConstrained? last)
    {
        if (typeof(TObjective).IsValueType && OfStruct<TObjective>.HasInterface)
        {
            Holder<TObjective> holder = last as Holder<TObjective> ?? new();
            holder.Objective = objective;
            return holder;
        }

        object boxed = objective!;
        return boxed as IConstrained ?? new Found(MethodOf(boxed.GetType())!.CreateDelegate<ConstrainFunction>(boxed));
    }

    /// <summary>A public method of that name and shape, in a type that has not declared the interface.</summary>
    private static MethodInfo? MethodOf(Type type) => Methods.GetValue(type, Search);

    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2070",
        Justification = "The manual says that a trimmed program needs the interface."
    )]
    private static MethodInfo? Search(Type type) =>
        type.GetMethod(
            "Constrain",
            BindingFlags.Public | BindingFlags.Instance,
            [typeof(ReadOnlySpan<double>), typeof(Constraints)]
        );

    private static class OfStruct<TObjective>
    {
        public static readonly bool HasInterface = typeof(TObjective).IsAssignableTo(typeof(IConstrained));

        public static readonly bool HasConstraints =
            HasInterface
            || (
                !typeof(TObjective).IsAssignableTo(typeof(IGeneratedObjective))
                && Search(typeof(TObjective)) is not null
            );
    }

    /// <summary>Lets go of the user's data.</summary>
    public static IConstrained? Release(IConstrained? source) => (source as IHolder)?.Emptied();

    private interface IHolder : IConstrained
    {
        IHolder Emptied();
    }

    private sealed class Holder<TObjective> : IHolder
    {
        public TObjective? Objective { get; set; }

        public IHolder Emptied()
        {
            Objective = default;
            return this;
        }

        // Optimised code makes this call without a box.
        [MethodImpl(AggressiveOptimization)]
        public void Constrain(ReadOnlySpan<double> x, Constraints c) => ((IConstrained)Objective!).Constrain(x, c);
    }

    private sealed class Found(ConstrainFunction function) : IConstrained
    {
        public void Constrain(ReadOnlySpan<double> x, Constraints c) => function(x, c);
    }
}
