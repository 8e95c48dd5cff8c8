namespace HpcCG.CompilerServices;

internal readonly unsafe struct OneLane(double value) : IMathLanes<OneLane>
{
    private readonly double value = value;

    public static int Count => 1;

    [MethodImpl(AggressiveInlining)]
    public static OneLane operator +(OneLane a, OneLane b) => new(a.value + b.value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane operator -(OneLane a, OneLane b) => new(a.value - b.value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane operator *(OneLane a, OneLane b) => new(a.value * b.value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane operator /(OneLane a, OneLane b) => new(a.value / b.value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane Of(double value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane Load(double* source) => new(*source);

    [MethodImpl(AggressiveInlining)]
    public static OneLane MultiplyAdd(OneLane a, OneLane b, OneLane addend) =>
        new(double.MultiplyAddEstimate(a.value, b.value, addend.value));

    [MethodImpl(AggressiveInlining)]
    public static OneLane Abs(OneLane a) => new(double.Abs(a.value));

    [MethodImpl(AggressiveInlining)]
    public static OneLane Max(OneLane a, OneLane b) => new(double.MaxNative(a.value, b.value));

    [MethodImpl(AggressiveInlining)]
    public static OneLane IfLess(OneLane a, OneLane b, OneLane then, OneLane otherwise) =>
        a.value < b.value ? then : otherwise;

    [MethodImpl(AggressiveInlining)]
    public static void Split(OneLane low, OneLane high, out OneLane evens, out OneLane odds)
    {
        evens = low;
        odds = high;
    }

    [MethodImpl(AggressiveInlining)]
    public static void Weave(OneLane evens, OneLane odds, out OneLane low, out OneLane high)
    {
        low = evens;
        high = odds;
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(double* destination) => *destination = value;

    [MethodImpl(AggressiveInlining)]
    public double Sum() => value;

    [MethodImpl(AggressiveInlining)]
    public double Largest() => value;

    public static OneLane Exp(OneLane a) => new(Math.Exp(a.value));

    public static OneLane Log(OneLane a) => new(Math.Log(a.value));

    public static OneLane Sin(OneLane a) => new(Math.Sin(a.value));

    public static OneLane Sqrt(OneLane a) => new(Math.Sqrt(a.value));

    public static OneLane Round(OneLane a) => new(Math.Round(a.value));

    public static OneLane Truncate(OneLane a) => new(Math.Truncate(a.value));

    public static OneLane CopySign(OneLane a, OneLane b) => new(Math.CopySign(a.value, b.value));

    public static OneLane FusedMultiplyAdd(OneLane a, OneLane b, OneLane addend) =>
        new(Math.FusedMultiplyAdd(a.value, b.value, addend.value));

    public static OneLane operator &(OneLane a, OneLane b) => Mask(Bits(a) + Bits(b) == 2);

    public static OneLane operator |(OneLane a, OneLane b) => Mask(Bits(a) + Bits(b) > 0);

    public static OneLane operator ~(OneLane a) => Mask(Bits(a) == 0);

    public static OneLane Less(OneLane a, OneLane b) => Mask(a.value < b.value);

    public static OneLane LessOrEqual(OneLane a, OneLane b) => Mask(a.value <= b.value);

    public static OneLane Select(OneLane mask, OneLane then, OneLane otherwise) => Bits(mask) == 1 ? then : otherwise;

    public static OneLane Min(OneLane a, OneLane b) => new(double.MinNative(a.value, b.value));

    public static int Bits(OneLane a) => double.IsNegative(a.value) ? 1 : 0;

    public static OneLane PowerOfTwo(OneLane a) => new(Math.ScaleB(1, (int)a.value));

    public static OneLane Exponent(OneLane a) => new(Math.ILogB(a.value * Math.Sqrt(2)));

    public static OneLane EachLane(OneLane a, Func<double, double> function) => new(function(a.value));

    public static OneLane EachLane(OneLane a, OneLane b, Func<double, double, double> function) =>
        new(function(a.value, b.value));

    private static OneLane Mask(bool holds) => new(BitConverter.Int64BitsToDouble(holds ? -1 : 0));
}
