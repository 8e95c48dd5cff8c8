using System.Numerics;

namespace HpcCG.CompilerServices;

[EditorBrowsable(EditorBrowsableState.Never)]
public readonly unsafe struct LanesPortable(Vector<double> value) : ILanes<LanesPortable>
{
    private readonly Vector<double> value = value;

    public static int Count => Vector<double>.Count;

    internal Vector<double> Value => value;

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable operator +(LanesPortable a, LanesPortable b) => new(a.value + b.value);

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable operator -(LanesPortable a, LanesPortable b) => new(a.value - b.value);

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable operator *(LanesPortable a, LanesPortable b) => new(a.value * b.value);

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable operator /(LanesPortable a, LanesPortable b) => new(a.value / b.value);

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable Of(double value) => new(Vector.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable Load(double* source) => new(Vector.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable MultiplyAdd(LanesPortable a, LanesPortable b, LanesPortable addend) =>
        new(Vector.MultiplyAddEstimate(a.value, b.value, addend.value));

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable Abs(LanesPortable a) => new(Vector.Abs(a.value));

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable Max(LanesPortable a, LanesPortable b) => new(Vector.MaxNative(a.value, b.value));

    [MethodImpl(AggressiveInlining)]
    public static LanesPortable IfLess(LanesPortable a, LanesPortable b, LanesPortable then, LanesPortable otherwise) =>
        new(Vector.ConditionalSelect<double>(Vector.LessThan<double>(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(AggressiveInlining)]
    public static void Split(LanesPortable low, LanesPortable high, out LanesPortable evens, out LanesPortable odds)
    {
        SimdPortable.Split(low.value, high.value, out Vector<double> a, out Vector<double> b);
        evens = new(a);
        odds = new(b);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Weave(LanesPortable evens, LanesPortable odds, out LanesPortable low, out LanesPortable high)
    {
        SimdPortable.Weave(evens.value, odds.value, out Vector<double> a, out Vector<double> b);
        low = new(a);
        high = new(b);
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(double* destination) => value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public double Sum() => Vector.Sum(value);

    [MethodImpl(AggressiveInlining)]
    public double Largest()
    {
        double largest = value[0];
        for (int lane = 1; lane < Count; lane++)
        {
            largest = double.MaxNative(largest, value[lane]);
        }

        return largest;
    }
}
