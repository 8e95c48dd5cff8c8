namespace HpcCG.CompilerServices;

/// <summary>The constants of the vector math. Each polynomial is a Chebyshev fit, from its constant term up.</summary>
internal static class MathCoefficients
{
    /// <summary>Adding this rounds to a whole number, and leaves that number in the lowest bits.</summary>
    public const double Rounder = 6755399441055744;
    public const double InverseLn2 = 1.4426950408889634;
    public const double InverseHalfPi = 0.6366197723675814;
    public const double SmallestNormal = 2.2250738585072014e-308;
    public const long BitsOfRootHalf = 0x3FE6A09E667F3BCD;

    /// <summary>Beyond this, multiples of the parts of pi / 2 are no longer exact.</summary>
    public const double LargestAngle = 1e6;

    // ln 2 and pi / 2 in parts so short that their multiples are exact, with or without a fused multiply-add.
    public const double Ln2Part0 = 0.6931471805592082,
        Ln2Part1 = 7.371002565167799e-13;
    public const double HalfPiPart0 = 1.5707963267341256,
        HalfPiPart1 = 6.077100506303966e-11,
        HalfPiPart2 = 2.0222662487959506e-21;

    // (exp r - 1 - r) / r^2 in r, for |r| up to ln 2 / 2.
    public const double Exp0 = 0.5000000000000001,
        Exp1 = 0.16666666666666669,
        Exp2 = 0.041666666666623824,
        Exp3 = 0.008333333333330039;
    public const double Exp4 = 0.0013888888917367081,
        Exp5 = 0.00019841269863171557,
        Exp6 = 2.4801521057868204e-05;
    public const double Exp7 = 2.7557268276905696e-06,
        Exp8 = 2.7620201591031547e-07,
        Exp9 = 2.5100472505694996e-08;

    // (sin r / r - 1) / r^2 and (cos r - 1 + r^2 / 2) / r^4 in r^2, for |r| up to pi / 4.
    public const double Sin0 = -0.16666666666666666,
        Sin1 = 0.008333333333330925,
        Sin2 = -0.00019841269836722418,
        Sin3 = 2.755731608381636e-06;
    public const double Sin4 = -2.5051127944014188e-08,
        Sin5 = 1.5917848524808262e-10;
    public const double Cos0 = 0.041666666666666664,
        Cos1 = -0.0013888888888887382,
        Cos2 = 2.480158729874307e-05,
        Cos3 = -2.7557317260008837e-07;
    public const double Cos4 = 2.0876143827993133e-09,
        Cos5 = -1.1382456778061306e-11;

    // (2 atanh s / s - 2) / s^2 in s^2, for s = (m - 1) / (m + 1) and m from sqrt(1/2) to sqrt 2.
    public const double Atanh0 = 0.666666666666667,
        Atanh1 = 0.3999999999989889,
        Atanh2 = 0.28571428626253836,
        Atanh3 = 0.22222211089379496;
    public const double Atanh4 = 0.1818289243253687,
        Atanh5 = 0.15331611722055008,
        Atanh6 = 0.14617807153417325;
}
