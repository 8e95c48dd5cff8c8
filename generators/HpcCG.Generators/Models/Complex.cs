using System;
using System.Numerics;

namespace HpcCG.Models;

internal static class ComplexModel
{
    public static Complex Implicit(double a) => new(a, 0);

    public static Complex Implicit(int a) => new(a, 0);

    public static Complex UnaryNegation(Complex a) => new(-a.Real, -a.Imaginary);

    public static Complex Addition(Complex a, Complex b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    public static Complex Addition(Complex a, double b) => new(a.Real + b, a.Imaginary);

    public static Complex Addition(double a, Complex b) => b + a;

    public static Complex Subtraction(Complex a, Complex b) => a + -b;

    public static Complex Subtraction(Complex a, double b) => a + -b;

    public static Complex Subtraction(double a, Complex b) => a + -b;

    public static Complex Multiply(Complex a, Complex b) =>
        new(a.Real * b.Real - a.Imaginary * b.Imaginary, a.Real * b.Imaginary + a.Imaginary * b.Real);

    public static Complex Multiply(Complex a, double b) => new(a.Real * b, a.Imaginary * b);

    public static Complex Multiply(double a, Complex b) => b * a;

    public static Complex Division(Complex a, Complex b) => a * Complex.Reciprocal(b);

    public static Complex Division(Complex a, double b) => new(a.Real / b, a.Imaginary / b);

    public static Complex Division(double a, Complex b) => a * Complex.Reciprocal(b);

    public static Complex Add(Complex a, Complex b) => a + b;

    public static Complex Subtract(Complex a, Complex b) => a - b;

    public static Complex Divide(Complex a, Complex b) => a / b;

    public static Complex Conjugate(Complex a) => new(a.Real, -a.Imaginary);

    public static Complex Reciprocal(Complex a) => Complex.Conjugate(a) / (a.Real * a.Real + a.Imaginary * a.Imaginary);

    public static double Magnitude(Complex a) => double.Hypot(a.Real, a.Imaginary);

    public static double Abs(Complex a) => a.Magnitude;

    public static double Phase(Complex a) => Math.Atan2(a.Imaginary, a.Real);

    public static Complex FromPolarCoordinates(double magnitude, double phase) =>
        new(magnitude * Math.Cos(phase), magnitude * Math.Sin(phase));

    public static Complex Exp(Complex a) => Complex.FromPolarCoordinates(Math.Exp(a.Real), a.Imaginary);

    public static Complex Log(Complex a) => new(Math.Log(a.Magnitude), a.Phase);

    public static Complex Sqrt(Complex a) => Complex.FromPolarCoordinates(Math.Sqrt(a.Magnitude), a.Phase / 2);

    public static Complex Pow(Complex a, double b) =>
        Complex.FromPolarCoordinates(Math.Pow(a.Magnitude, b), a.Phase * b);

    public static Complex Pow(Complex a, Complex b) => Complex.Exp(b * Complex.Log(a));

    public static Complex Sin(Complex a) =>
        new(Math.Sin(a.Real) * Math.Cosh(a.Imaginary), Math.Cos(a.Real) * Math.Sinh(a.Imaginary));

    public static Complex Cos(Complex a) =>
        new(Math.Cos(a.Real) * Math.Cosh(a.Imaginary), -Math.Sin(a.Real) * Math.Sinh(a.Imaginary));

    public static Complex Sinh(Complex a) => (Complex.Exp(a) - Complex.Exp(-a)) / 2;

    public static Complex Cosh(Complex a) => (Complex.Exp(a) + Complex.Exp(-a)) / 2;

    public static Complex Tanh(Complex a)
    {
        double sign = a.Real < 0 ? -1 : 1;
        Complex small = Complex.Exp(-2 * sign * a);
        return sign * (1 - small) / (1 + small);
    }
}
