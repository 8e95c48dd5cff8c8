using System;
using System.Numerics;
using static HpcCG.Models.Intrinsics;

namespace HpcCG.Models;

// The sign of an imaginary zero chooses the side of a cut, so each part is computed with the library's own signs.
internal static class ComplexModel
{
    public static Complex Implicit(double a) => new(a, 0);

    public static Complex Implicit(int a) => new(a, 0);

    public static Complex UnaryNegation(Complex a) => new(-a.Real, -a.Imaginary);

    public static Complex Addition(Complex a, Complex b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    public static Complex Addition(Complex a, double b) => new(a.Real + b, a.Imaginary);

    public static Complex Addition(double a, Complex b) => b + a;

    public static Complex Subtraction(Complex a, Complex b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    public static Complex Subtraction(Complex a, double b) => new(a.Real - b, a.Imaginary);

    public static Complex Subtraction(double a, Complex b) => new(a - b.Real, -b.Imaginary);

    public static Complex Multiply(Complex a, Complex b) =>
        new(a.Real * b.Real - a.Imaginary * b.Imaginary, a.Real * b.Imaginary + a.Imaginary * b.Real);

    public static Complex Multiply(Complex a, double b) => SpoiledBy(a, a.Real * b, a.Imaginary * b);

    public static Complex Multiply(double a, Complex b) => b * a;

    /// <summary>By the ratio of the divisor's parts (Smith, 1962), so that no square can overflow.</summary>
    public static Complex Division(Complex a, Complex b)
    {
        (bool isWide, double ratio, double size) = Divisor(b);
        double real = (isWide ? a.Real : a.Imaginary) + (isWide ? a.Imaginary : a.Real) * ratio;
        double imaginary = (isWide ? a.Imaginary : -a.Real) + (isWide ? -a.Real : a.Imaginary) * ratio;
        return new(real / size, imaginary / size);
    }

    public static Complex Division(Complex a, double b) =>
        Held(b) == 0 ? new(double.NaN, double.NaN) : SpoiledBy(a, a.Real / b, a.Imaginary / b);

    public static Complex Division(double a, Complex b)
    {
        (bool isWide, double ratio, double size) = Divisor(b);
        return new((isWide ? a : a * ratio) / size, -(isWide ? a * ratio : a) / size);
    }

    public static Complex Add(Complex a, Complex b) => a + b;

    public static Complex Subtract(Complex a, Complex b) => a - b;

    public static Complex Divide(Complex a, Complex b) => a / b;

    public static Complex Conjugate(Complex a) => new(a.Real, -a.Imaginary);

    public static Complex Reciprocal(Complex a) => IsZero(a) ? new(0, 0) : new Complex(1, 0) / a;

    public static double Magnitude(Complex a) => double.Hypot(a.Real, a.Imaginary);

    public static double Abs(Complex a) => a.Magnitude;

    public static double Phase(Complex a) => Math.Atan2(a.Imaginary, a.Real);

    public static Complex FromPolarCoordinates(double magnitude, double phase) =>
        new(magnitude * Math.Cos(phase), magnitude * Math.Sin(phase));

    public static Complex Exp(Complex a) => Complex.FromPolarCoordinates(Math.Exp(a.Real), a.Imaginary);

    public static Complex Log(Complex a) => new(Math.Log(a.Magnitude), a.Phase);

    /// <summary>On the real axis the library takes the upper side, whatever the sign of the zero.</summary>
    public static Complex Sqrt(Complex a)
    {
        Domain.Require(double.IsFinite(Held(a.Magnitude)));
        bool isLeft = Held(a.Real) < 0;
        bool isBelow = Held(a.Imaginary) < 0;
        double larger = Math.Sqrt(0.5 * a.Magnitude + 0.5 * (isLeft ? -a.Real : a.Real));
        double smaller = Held(larger) == 0 ? 0 : 0.5 * WithPositiveZero(a.Imaginary) / larger;
        return isLeft
            ? new(isBelow ? -smaller : smaller, isBelow ? -larger : larger)
            : new(IsZero(a) ? Held(a.Real) : larger, smaller);
    }

    public static Complex Pow(Complex a, double b) => Complex.Pow(a, new Complex(b, 0));

    public static Complex Pow(Complex a, Complex b)
    {
        double size = a.Magnitude;
        Domain.Require(double.IsFinite(Held(size)));
        Complex power = Complex.FromPolarCoordinates(
            Math.Pow(size, b.Real) * Math.Exp(-b.Imaginary * a.Phase),
            b.Real * a.Phase + b.Imaginary * Math.Log(size)
        );

        // For any other base the formula gives 1 for a power of 0 by itself, and the derivative too.
        return size == 0
            ? new(IsZero(b) ? 1 : 0, 0)
            : new(power.Real, IsZero(b) ? WithPositiveZero(power.Imaginary) : power.Imaginary);
    }

    public static Complex Sin(Complex a) =>
        new(Math.Sin(a.Real) * Math.Cosh(a.Imaginary), Math.Cos(a.Real) * Math.Sinh(a.Imaginary));

    public static Complex Cos(Complex a) =>
        new(Math.Cos(a.Real) * Math.Cosh(a.Imaginary), -Math.Sin(a.Real) * Math.Sinh(a.Imaginary));

    public static Complex Sinh(Complex a) =>
        new(Math.Sinh(a.Real) * Math.Cos(a.Imaginary), Math.Cosh(a.Real) * Math.Sin(a.Imaginary));

    public static Complex Cosh(Complex a) =>
        new(Math.Cosh(a.Real) * Math.Cos(a.Imaginary), Math.Sinh(a.Real) * Math.Sin(a.Imaginary));

    /// <summary>(sinh 2x + i sin 2y) / (cosh 2x + cos 2y), divided through by the cosh, which may overflow.</summary>
    public static Complex Tanh(Complex a)
    {
        double cosh = Math.Cosh(2 * a.Real);
        double divisor = 1 + Math.Cos(2 * a.Imaginary) / cosh;
        return new(Math.Tanh(2 * a.Real) / divisor, Math.Sin(2 * a.Imaginary) / cosh / divisor);
    }

    private static bool IsZero(Complex a) => Held(a.Real) == 0 && Held(a.Imaginary) == 0;

    /// <summary>For a finite number. A constant zero would be folded away.</summary>
    private static double WithPositiveZero(double a) => a + (Held(a) - Held(a));

    /// <summary>Where one part of a is not finite, the library gives NaN for the other part of the result. x - x is otherwise 0.</summary>
    private static Complex SpoiledBy(Complex a, double real, double imaginary) =>
        new(real - (a.Imaginary - a.Imaginary), imaginary - (a.Real - a.Real));

    private static (bool IsWide, double Ratio, double Size) Divisor(Complex b)
    {
        bool isWide = Math.Abs(Held(b.Imaginary)) < Math.Abs(Held(b.Real));
        (double larger, double smaller) = isWide ? (b.Real, b.Imaginary) : (b.Imaginary, b.Real);
        double ratio = smaller / larger;
        return (isWide, ratio, larger + smaller * ratio);
    }
}
