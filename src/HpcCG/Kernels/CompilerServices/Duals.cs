using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HpcCG.CompilerServices;

/// <summary>
/// Dual numbers, as vectors of a value and its slope. Sums and multiples are those of vectors.
/// A slope is zero wherever one of its factors is, even if the other is not finite.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Duals
{
    public static Vector128<double> Of(double value) => Vector128.CreateScalar(value);

    public static Vector128<double> Of(double value, double slope) => Vector128.Create(value, slope);

    public static double Value(Vector128<double> dual) => dual.ToScalar();

    public static double Slope(Vector128<double> dual) => dual.GetElement(1);

    public static Vector128<double> Mask(bool condition) => Vector128.Create(condition ? -1L : 0).AsDouble();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> Times(Vector128<double> a, Vector128<double> b) =>
        Product(a, b) is var product && HasNoNaN(product) ? product : Carefully(Value(a) * Value(b), a, b);

    /// <summary>An adjoint times a partial derivative: see <see cref="ScalarMath.Chain"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> Chain(Vector128<double> a, Vector128<double> b) =>
        Product(a, b) is var product && HasNoNaN(product)
            ? product
            : Carefully(ScalarMath.Chain(Value(a), Value(b)), a, b);

    [MethodImpl(AggressiveOptimization)]
    public static Vector128<double> Over(Vector128<double> a, Vector128<double> b)
    {
        double quotient = Value(a) / Value(b);
        return Of(quotient, ScalarMath.Chain(Slope(a) - ScalarMath.Chain(quotient, Slope(b)), 1 / Value(b)));
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector128<double> Product(Vector128<double> a, Vector128<double> b) =>
        (a * Vector128.Create(b.ToScalar())) + (Vector128.Create(a.ToScalar()) * b).WithElement(0, -0.0);

    [MethodImpl(AggressiveInlining)]
    private static bool HasNoNaN(Vector128<double> dual) => Vector128.EqualsAll(dual, dual);

    private static Vector128<double> Carefully(double value, Vector128<double> a, Vector128<double> b) =>
        Of(value, ScalarMath.Chain(Slope(a), Value(b)) + ScalarMath.Chain(Value(a), Slope(b)));
}
