using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.Intrinsics.Vector512;
using static HpcCG.CompilerServices.MathCoefficients;

namespace HpcCG.CompilerServices;

// Math on vectors, good to about two units in the last place. The framework's own Exp, Log and SinCos are calls, which
// spill a kernel's registers and run unoptimised at first.
public static partial class Simd512
{
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector512<double> Exp(Vector512<double> a)
    {
        if (!Avx512F.IsSupported)
        {
            return Vector512.Exp(a);
        }

        // These instructions return their second operand if either is NaN.
        a = Avx512F.Min(Create(710.0), Avx512F.Max(Create(-746.0), a));
        Vector512<double> k = MultiplyAddEstimate(a, Create(InverseLn2), Create(Rounder)) - Create(Rounder);
        Vector512<double> r = MultiplyAddEstimate(k, Create(-Ln2Part1), MultiplyAddEstimate(k, Create(-Ln2Part0), a));
        Vector512<double> p = MultiplyAddEstimate(Create(Exp9), r, Create(Exp8));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(Exp7)), r, Create(Exp6));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(Exp5)), r, Create(Exp4));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(Exp3)), r, Create(MathCoefficients.Exp2));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(Exp1)), r, Create(Exp0));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, r, Create(1.0)), r, Create(1.0));
        return Avx512F.Scale(p, k);
    }

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector512<double> Log(Vector512<double> a)
    {
        Vector512<double> isTiny = LessThan<double>(a, Create(SmallestNormal));
        Vector512<long> bits = Vector512.AsInt64(ConditionalSelect<double>(isTiny, a * Create(4503599627370496.0), a));
        Vector512<long> biased = (bits + Create((1023L << 52) - BitsOfRootHalf)) >>> 52;
        Vector512<double> k =
            Vector512.AsDouble(biased + Vector512.AsInt64(Create(Rounder)))
            - Create(Rounder + 1023)
            - (isTiny & Create(52.0));
        Vector512<double> f = Vector512.AsDouble(bits - ((biased - Create(1023L)) << 52)) - Create(1.0);
        Vector512<double> s = f / (f + Create(2.0));
        Vector512<double> z = s * s;
        Vector512<double> p = MultiplyAddEstimate(Create(Atanh6), z, Create(Atanh5));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, z, Create(Atanh4)), z, Create(Atanh3));
        p = MultiplyAddEstimate(MultiplyAddEstimate(p, z, Create(Atanh2)), z, Create(Atanh1));
        p = MultiplyAddEstimate(p, z, Create(Atanh0));
        Vector512<double> log = MultiplyAddEstimate(
            k,
            Create(Ln2Part0),
            f + MultiplyAddEstimate(s, MultiplyAddEstimate(p, z, -f), k * Create(Ln2Part1))
        );
        Vector512<double> ofPositive = ConditionalSelect<double>(
            LessThan<double>(a, Create(double.PositiveInfinity)),
            log,
            a
        );
        Vector512<double> ofOthers = ConditionalSelect<double>(
            Equals<double>(a, default),
            Create(double.NegativeInfinity),
            Create(double.NaN)
        );
        return ConditionalSelect<double>(GreaterThan<double>(a, default), ofPositive, ofOthers);
    }

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static (Vector512<double> Sin, Vector512<double> Cos) SinCos(Vector512<double> a)
    {
        Vector512<double> quadrant = MultiplyAddEstimate(a, Create(InverseHalfPi), Create(Rounder));
        Vector512<double> k = quadrant - Create(Rounder);
        Vector512<double> r = MultiplyAddEstimate(
            k,
            Create(-HalfPiPart2),
            MultiplyAddEstimate(k, Create(-HalfPiPart1), MultiplyAddEstimate(k, Create(-HalfPiPart0), a))
        );
        Vector512<double> z = r * r;
        Vector512<double> s = MultiplyAddEstimate(Create(Sin5), z, Create(Sin4));
        s = MultiplyAddEstimate(MultiplyAddEstimate(s, z, Create(Sin3)), z, Create(Sin2));
        s = MultiplyAddEstimate(MultiplyAddEstimate(s, z, Create(Sin1)), z, Create(Sin0));
        s = MultiplyAddEstimate(s * z, r, r);
        Vector512<double> c = MultiplyAddEstimate(Create(Cos5), z, Create(Cos4));
        c = MultiplyAddEstimate(MultiplyAddEstimate(c, z, Create(Cos3)), z, Create(Cos2));
        c = MultiplyAddEstimate(MultiplyAddEstimate(c, z, Create(Cos1)), z, Create(Cos0));
        c = MultiplyAddEstimate(MultiplyAddEstimate(c, z, Create(-0.5)), z, Create(1.0));
        Vector512<double> isEven = Vector512.AsDouble(Equals<long>(Vector512.AsInt64(quadrant) & Create(1L), default));
        Vector512<double> sin = ConditionalSelect<double>(isEven, s, c) ^ (quadrant >>> 1 << 63);
        Vector512<double> cos = ConditionalSelect<double>(isEven, c, s) ^ ((quadrant + Create(1.0)) >>> 1 << 63);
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
    public static Vector512<double> Sin(Vector512<double> a) => SinCos(a).Sin;

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector512<double> Cos(Vector512<double> a) => SinCos(a).Cos;

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector512<double> Tan(Vector512<double> a)
    {
        (Vector512<double> sin, Vector512<double> cos) = SinCos(a);
        return sin / cos;
    }

    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static Vector512<double> Tanh(Vector512<double> a) => LaneMath.Tanh<Lanes512>(new(a), new(Exp(a + a))).Value;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> EachLane(Vector512<double> a, Func<double, double> function)
    {
        LaneMath.Each(MemoryMarshal.Cast<Vector512<double>, double>(new Span<Vector512<double>>(ref a)), function);
        return a;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static Vector512<double> EachLane(
        Vector512<double> a,
        Vector512<double> b,
        Func<double, double, double> function
    )
    {
        LaneMath.Each(
            MemoryMarshal.Cast<Vector512<double>, double>(new Span<Vector512<double>>(ref a)),
            MemoryMarshal.Cast<Vector512<double>, double>(new Span<Vector512<double>>(ref b)),
            function
        );
        return a;
    }

    [MethodImpl(NoInlining)]
    private static Vector512<double> OfLargeAngles(Vector512<double> a, bool isSine) =>
        EachLane(a, isSine ? Math.Sin : Math.Cos);
}
