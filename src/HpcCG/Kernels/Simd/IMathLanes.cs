namespace HpcCG.CompilerServices;

/// <summary>What the longer math functions, and the solver over lanes, are built from. A condition is a mask of all ones or all zeros.</summary>
internal interface IMathLanes<T> : ILanes<T>
    where T : struct, IMathLanes<T>
{
    static abstract T Exp(T a);

    static abstract T Log(T a);

    static abstract T Sin(T a);

    static abstract T Sqrt(T a);

    static abstract T Round(T a);

    static abstract T Truncate(T a);

    static abstract T CopySign(T a, T b);

    /// <summary>Rounded once, even where the processor has no such instruction.</summary>
    static abstract T FusedMultiplyAdd(T a, T b, T addend);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T operator ~(T a);

    static abstract T Less(T a, T b);

    static abstract T LessOrEqual(T a, T b);

    static abstract T Select(T mask, T then, T otherwise);

    /// <summary>The smaller, or either if one is NaN.</summary>
    static abstract T Min(T a, T b);

    /// <summary>One bit for each lane of a mask.</summary>
    static abstract int Bits(T a);

    /// <summary>For a whole number within the normal exponents.</summary>
    static abstract T PowerOfTwo(T a);

    /// <summary>The power of two that brings a positive normal number between the square roots of 1/2 and 2.</summary>
    static abstract T Exponent(T a);

    static abstract T EachLane(T a, Func<double, double> function);

    static abstract T EachLane(T a, T b, Func<double, double, double> function);
}
