namespace HpcCG.CompilerServices;

/// <summary>The polynomials of <see cref="Elementary{T}"/>: Chebyshev fits, and one Taylor series.</summary>
internal static class Polynomials<T>
    where T : struct, ILanes<T>
{
    /// <summary>(atan t / t - 1) / z, for z = t^2 up to tan^2 (pi / 8).</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Atan(T z)
    {
        T p = T.Of(-0.019174543572021332);
        p = T.MultiplyAdd(p, z, T.Of(0.03922974453661223));
        p = T.MultiplyAdd(p, z, T.Of(-0.05085383488842831));
        p = T.MultiplyAdd(p, z, T.Of(0.058581362519061465));
        p = T.MultiplyAdd(p, z, T.Of(-0.06664509989818045));
        p = T.MultiplyAdd(p, z, T.Of(0.07692183087342026));
        p = T.MultiplyAdd(p, z, T.Of(-0.0909090457366906));
        p = T.MultiplyAdd(p, z, T.Of(0.11111111015146714));
        p = T.MultiplyAdd(p, z, T.Of(-0.1428571428466518));
        p = T.MultiplyAdd(p, z, T.Of(0.19999999999995513));
        p = T.MultiplyAdd(p, z, T.Of(-0.3333333333333333));
        return p;
    }

    /// <summary>(2 atanh s / s - 2) / z, for z = s^2 up to 0.0295.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Atanh(T z)
    {
        T p = T.Of(0.1308675766695207);
        p = T.MultiplyAdd(p, z, T.Of(0.13268760562036724));
        p = T.MultiplyAdd(p, z, T.Of(0.15386240172447838));
        p = T.MultiplyAdd(p, z, T.Of(0.18181795631498243));
        p = T.MultiplyAdd(p, z, T.Of(0.22222222391794727));
        p = T.MultiplyAdd(p, z, T.Of(0.28571428570803253));
        p = T.MultiplyAdd(p, z, T.Of(0.4000000000000088));
        p = T.MultiplyAdd(p, z, T.Of(0.6666666666666666));
        return p;
    }

    /// <summary>(exp r - 1 - r) / r^2, for |r| up to ln 2 / 2.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Exp(T r)
    {
        T p = T.Of(2.0915668712465504e-09);
        p = T.MultiplyAdd(p, r, T.Of(2.510535295938823e-08));
        p = T.MultiplyAdd(p, r, T.Of(2.75572710121244e-07));
        p = T.MultiplyAdd(p, r, T.Of(2.7557255073124777e-06));
        p = T.MultiplyAdd(p, r, T.Of(2.4801587327977992e-05));
        p = T.MultiplyAdd(p, r, T.Of(0.00019841269875078824));
        p = T.MultiplyAdd(p, r, T.Of(0.001388888888888285));
        p = T.MultiplyAdd(p, r, T.Of(0.008333333333326061));
        p = T.MultiplyAdd(p, r, T.Of(0.04166666666666667));
        p = T.MultiplyAdd(p, r, T.Of(0.1666666666666667));
        p = T.MultiplyAdd(p, r, T.Of(0.5));
        return p;
    }

    /// <summary>(sinh a / a - 1) / z, for z = a^2 up to 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Sinh(T z)
    {
        T p = T.Of(8.22063524662433e-18);
        p = T.MultiplyAdd(p, z, T.Of(2.8114572543455206e-15));
        p = T.MultiplyAdd(p, z, T.Of(7.647163731819816e-13));
        p = T.MultiplyAdd(p, z, T.Of(1.6059043836821613e-10));
        p = T.MultiplyAdd(p, z, T.Of(2.505210838544172e-08));
        p = T.MultiplyAdd(p, z, T.Of(2.7557319223985893e-06));
        p = T.MultiplyAdd(p, z, T.Of(0.0001984126984126984));
        p = T.MultiplyAdd(p, z, T.Of(0.008333333333333333));
        p = T.MultiplyAdd(p, z, T.Of(0.16666666666666666));
        return p;
    }
}
