namespace HpcCG.CompilerServices;

/// <summary>Math on vectors of any width.</summary>
internal static class LaneMath
{
    /// <summary>From exp(2a), except near zero, where that cancels and Lambert's continued fraction converges fast.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Tanh<T>(T a, T expOfTwice)
        where T : struct, ILanes<T>
    {
        T square = a * a;
        T one = T.Of(1);
        T odd = T.MultiplyAdd(
            T.MultiplyAdd(T.MultiplyAdd(T.Of(36), square, T.Of(6930)), square, T.Of(270270)),
            square,
            T.Of(2027025)
        );
        T even = T.MultiplyAdd(
            T.MultiplyAdd(T.MultiplyAdd(square + T.Of(630), square, T.Of(51975)), square, T.Of(945945)),
            square,
            T.Of(2027025)
        );
        return T.IfLess(square, T.Of(0.25), a * odd / even, one - (T.Of(2) / (expOfTwice + one)));
    }

    [MethodImpl(AggressiveInlining)]
    public static void Each(Span<double> lanes, Func<double, double> function)
    {
        foreach (ref double lane in lanes)
        {
            lane = function(lane);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static void Each(Span<double> lanes, ReadOnlySpan<double> others, Func<double, double, double> function)
    {
        for (int k = 0; k < lanes.Length; k++)
        {
            lanes[k] = function(lanes[k], others[k]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static bool All<T>(T mask)
        where T : struct, IMathLanes<T> => T.Bits(mask) == (1 << T.Count) - 1;

    /// <summary>The vector's result where it is valid, and else the scalar function's. So no lane's bits depend on another lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T OrScalar<T>(T isValid, T result, T a, Func<double, double> function)
        where T : struct, IMathLanes<T> => All(isValid) ? result : T.Select(isValid, result, T.EachLane(a, function));

    [MethodImpl(AggressiveInlining)]
    public static T OrScalar<T>(T isValid, T result, T a, T b, Func<double, double, double> function)
        where T : struct, IMathLanes<T> =>
        All(isValid) ? result : T.Select(isValid, result, T.EachLane(a, b, function));
}
