namespace HpcCG.CompilerServices;

internal readonly unsafe struct OneLane(double value) : ILanes<OneLane>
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
}
