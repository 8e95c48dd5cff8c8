using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopForm;

/// <summary>What single operations may do besides computing.</summary>
internal static class Purity
{
    public static bool ReadsData(Node operation) =>
        operation.Op is Op.Code or Op.Static or Op.Member or Op.Call or Op.Span
        || (operation.Op == Op.Load && operation[0].Op == Op.Variable);

    /// <summary>Whether it is only safe where the checks before it have passed.</summary>
    public static bool MayFault(Node operation) => operation.HasGuard || operation.Op is Op.Quotient or Op.Remainder;

    /// <summary>Whether it costs clearly more to compute again than to store and read back.</summary>
    public static bool IsDear(Node operation) =>
        operation.Op is Op.Call or Op.Static
        || (
            operation.Op == Op.Function
            && MathFunctions.Get(operation.Text) is { Form: VectorForm.Runtime, IsIdentity: false }
        )
        || operation.Text is "Log2" or "Hypot" or "SinCos" or "SinhCosh";
}
