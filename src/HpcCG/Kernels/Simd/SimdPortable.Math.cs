using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Numerics.Vector;
using static HpcCG.CompilerServices.MathCoefficients;

namespace HpcCG.CompilerServices;

// Math on vectors, good to about two units in the last place. The framework's own Exp, Log and SinCos are calls, which
// spill a kernel's registers and run unoptimised at first. This mirrors Simd512.Math.cs: see ILanes for why.
public static partial class SimdPortable
{
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector<double> Exp(Vector<double> a)
    {
        // The instructions of AVX return their second operand if either is NaN.
        a = HasFourLanes
            ? Avx.Min(Vector256.Create(710.0), Avx.Max(Vector256.Create(-746.0), a.AsVector256())).AsVector()
            : Min(Create(710.0), Max(Create(-746.0), a));
        Vector<double> k = MultiplyAddEstimate(a, Create(InverseLn2), Create(Rounder)) - Create(Rounder);
        Vector<double> r = MultiplyAddEstimate(k, Create(-Ln2Part1), MultiplyAddEstimate(k, Create(-Ln2Part0), a));
        Vector<double> p = MultiplyAddEstimate(Create(Exp9), r, Create(Exp8));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(Exp7)), r, Create(Exp6));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(Exp5)), r, Create(Exp4));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(Exp3)), r, Create(MathCoefficients.Exp2));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(Exp1)), r, Create(Exp0));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(1.0)), r, Create(1.0));

        // In two halves, since 2^k alone may overflow or underflow where the result does not.
        Vector<double> half = MultiplyAddEstimate(k, Create(0.5), Create(Rounder + 1023));
        Vector<double> rest = k - (half - Create(Rounder + 1023)) + Create(Rounder + 1023);
        return p * (half << 52) * (rest << 52);
    }

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector<double> Log(Vector<double> a)
    {
        // One comparison finds what is not positive, normal and finite. Branches for that cost less than blends do.
        const long SmallestNormalBits = 1L << 52;
        const long NormalBits = 2046L << 52;
        bool isRare = !LessThanAll(
            AsVectorInt64(a) + Create(long.MaxValue - SmallestNormalBits + 1),
            Create(long.MinValue + NormalBits)
        );
        Vector<long> bits = AsVectorInt64(a);
        Vector<double> bias = Create(Rounder + 1023);
        if (isRare)
        {
            Vector<double> isTiny = LessThan<double>(a, Create(SmallestNormal));
            bits = AsVectorInt64(ConditionalSelect<double>(isTiny, a * Create(4503599627370496.0), a));
            bias += isTiny & Create(52.0);
        }

        Vector<long> biased = (bits + Create((1023L << 52) - BitsOfRootHalf)) >>> 52;
        Vector<double> k = AsVectorDouble(biased + AsVectorInt64(Create(Rounder))) - bias;
        Vector<double> f = AsVectorDouble(bits - ((biased - Create(1023L)) << 52)) - Create(1.0);
        Vector<double> s = f / (f + Create(2.0));
        Vector<double> z = s * s;
        Vector<double> p = MultiplyAddEstimate(Create(Atanh6), z, Create(Atanh5));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, z, Create(Atanh4)), z, Create(Atanh3));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, z, Create(Atanh2)), z, Create(Atanh1));
        p = MultiplyAddEstimate(p, z, Create(Atanh0));
        Vector<double> log = MultiplyAddEstimate(
            k,
            Create(Ln2Part0),
            f + MultiplyAddEstimate(s, MultiplyAddEstimate(p, z, -f), k * Create(Ln2Part1))
        );
        if (!isRare)
        {
            return log;
        }

        Vector<double> ofPositive = ConditionalSelect<double>(
            LessThan<double>(a, Create(double.PositiveInfinity)),
            log,
            a
        );
        Vector<double> ofOthers = ConditionalSelect<double>(
            Equals<double>(a, default),
            Create(double.NegativeInfinity),
            Create(double.NaN)
        );
        return ConditionalSelect<double>(GreaterThan<double>(a, default), ofPositive, ofOthers);
    }

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static (Vector<double> Sin, Vector<double> Cos) SinCos(Vector<double> a)
    {
        Vector<double> quadrant = MultiplyAddEstimate(a, Create(InverseHalfPi), Create(Rounder));
        Vector<double> k = quadrant - Create(Rounder);
        Vector<double> r = MultiplyAddEstimate(
            k,
            Create(-HalfPiPart2),
            MultiplyAddEstimate(k, Create(-HalfPiPart1), MultiplyAddEstimate(k, Create(-HalfPiPart0), a))
        );
        Vector<double> z = r * r;
        Vector<double> s = MultiplyAddEstimate(Create(Sin5), z, Create(Sin4));
        s = MultiplyAddEstimate(MultiplyAddEstimate(s, z, Create(Sin3)), z, Create(Sin2));
        s = MultiplyAddEstimate(MultiplyAddEstimate(s, z, Create(Sin1)), z, Create(Sin0));
        s = MultiplyAddEstimate(s * z, r, r);
        Vector<double> c = MultiplyAddEstimate(Create(Cos5), z, Create(Cos4));
        c = MultiplyAddEstimate(MultiplyAddEstimate(c, z, Create(Cos3)), z, Create(Cos2));
        c = MultiplyAddEstimate(MultiplyAddEstimate(c, z, Create(Cos1)), z, Create(Cos0));
        c = MultiplyAddEstimate(MultiplyAddEstimate(c, z, Create(-0.5)), z, Create(1.0));
        Vector<double> isEven = AsVectorDouble(Equals<long>(AsVectorInt64(quadrant) & Create(1L), default));
        Vector<double> sin = ConditionalSelect<double>(isEven, s, c) ^ (quadrant >>> 1 << 63);
        Vector<double> cos = ConditionalSelect<double>(isEven, c, s) ^ ((quadrant + Create(1.0)) >>> 1 << 63);
        if (GreaterThanAny(Abs(a), Create(LargestAngle)))
        {
            sin = ConditionalSelect<double>(
                GreaterThan<double>(Abs(a), Create(LargestAngle)),
                OfLargeAngles(a, isSine: true),
                sin
            );
            cos = ConditionalSelect<double>(
                GreaterThan<double>(Abs(a), Create(LargestAngle)),
                OfLargeAngles(a, isSine: false),
                cos
            );
        }

        return (sin, cos);
    }

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector<double> Sin(Vector<double> a) => SinCos(a).Sin;

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector<double> Cos(Vector<double> a) => SinCos(a).Cos;

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector<double> Tan(Vector<double> a)
    {
        (Vector<double> sin, Vector<double> cos) = SinCos(a);
        return sin / cos;
    }

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector<double> Tanh(Vector<double> a) => LaneMath.Tanh<LanesPortable>(new(a), new(Exp(a + a))).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> EachLane(Vector<double> a, Func<double, double> function)
    {
        LaneMath.Each(MemoryMarshal.Cast<Vector<double>, double>(new Span<Vector<double>>(ref a)), function);
        return a;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector<double> EachLane(Vector<double> a, Vector<double> b, Func<double, double, double> function)
    {
        LaneMath.Each(
            MemoryMarshal.Cast<Vector<double>, double>(new Span<Vector<double>>(ref a)),
            MemoryMarshal.Cast<Vector<double>, double>(new Span<Vector<double>>(ref b)),
            function
        );
        return a;
    }

    [MethodImpl(NoInlining)]
    private static Vector<double> OfLargeAngles(Vector<double> a, bool isSine) =>
        EachLane(a, isSine ? Math.Sin : Math.Cos);
}
