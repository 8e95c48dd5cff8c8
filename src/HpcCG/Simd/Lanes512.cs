using System.Runtime.Intrinsics;

namespace HpcCG.CompilerServices;

[EditorBrowsable(EditorBrowsableState.Never)]
public readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> value = value;

    public static int Count => Vector512<double>.Count;

    internal Vector512<double> Value => value;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.value + b.value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.value - b.value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.value * b.value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.value / b.value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Of(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, addend.value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.value, b.value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 IfLess(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) =>
        new(
            Vector512.ConditionalSelect<double>(
                Vector512.LessThan<double>(a.value, b.value),
                then.value,
                otherwise.value
            )
        );

    [MethodImpl(AggressiveInlining)]
    public static void Split(Lanes512 low, Lanes512 high, out Lanes512 evens, out Lanes512 odds)
    {
        Simd512.Split(low.value, high.value, out Vector512<double> a, out Vector512<double> b);
        evens = new(a);
        odds = new(b);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Weave(Lanes512 evens, Lanes512 odds, out Lanes512 low, out Lanes512 high)
    {
        Simd512.Weave(evens.value, odds.value, out Vector512<double> a, out Vector512<double> b);
        low = new(a);
        high = new(b);
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(double* destination) => value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public double Sum() => Vector512.Sum(value);

    [MethodImpl(AggressiveInlining)]
    public double Largest()
    {
        Vector256<double> half = Vector256.MaxNative(value.GetLower(), value.GetUpper());
        Vector128<double> quarter = Vector128.MaxNative(half.GetLower(), half.GetUpper());
        return double.MaxNative(quarter[0], quarter[1]);
    }
}
