using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Turns the methods of Math and of the number types into nodes.</summary>
internal sealed class MathCalls(
    ReadingContext context,
    BlockBuilder blocks,
    ForeignCalls foreign,
    Inliner inliner,
    SourceBodies sources,
    Storage storage
)
{
    private Graph Graph => context.Graph;

    public bool HasMath(ITypeSymbol holder) =>
        holder.Is("System.Math")
        || holder.Is("HpcCG.Special")
        || context.KindOf(holder) is Kind.Real or Kind.Int
        || (holder.Is("System.MathF") && context.Assumptions.UsesModels);

    public Value? TryLowerMath(IMethodSymbol method, ITypeSymbol holder, Value[] arguments)
    {
        ITypeSymbol precision = holder.Is("System.MathF") ? method.Parameters[0].Type : holder;
        return Lower(method, holder, arguments)?.Map(Graph, result => context.Narrow(result, precision));
    }

    private Value? Lower(IMethodSymbol method, ITypeSymbol holder, Value[] arguments)
    {
        Node[] a = [.. arguments.OfType<Scalar>().Select(argument => argument.Node)];
        if (a.Length == 0 || a.Length != arguments.Length || !HasMath(holder))
        {
            return null;
        }

        if (
            method.Name is "CreateChecked" or "CreateSaturating" or "CreateTruncating"
            && context.KindOf(holder) == Kind.Real
            && a[0].Kind != Kind.Other
        )
        {
            return new Scalar(Graph.ToReal(a[0]));
        }

        if (method.Name is "SinCos" or "SinCosPi" && a[0].Kind == Kind.Real)
        {
            return new Aggregate([
                new Scalar(Graph.Function(method.Name.Replace("Cos", ""), a)),
                new Scalar(Graph.Function(method.Name.Replace("Sin", ""), a)),
            ]);
        }

        if (method.Name == "Clamp" && a[0].Kind != Kind.Other)
        {
            blocks.Branch(Graph.Compare(Op.Less, a[2], a[1]), () => blocks.Throw());
        }

        if (
            method.Name is "BitIncrement" or "BitDecrement"
            && method.ReturnType.SpecialType == SpecialType.System_Single
        )
        {
            Node next = Graph.Code(Kind.Real, "", $"(double)float.{method.Name}((float){{0}})", a);
            return new Scalar(Graph.Function(MathFunctions.WithSlope, next, a[0], Graph.One));
        }

        Node? result =
            a[0].Kind == Kind.Real ? LowerRealFunction(method.Name, a)
            : a.All(n => n.Kind == Kind.Int) ? LowerIntegerFunction(method.Name, a)
            : null;
        return result is null ? null : new Scalar(result);
    }

    public Value ReadMathCall(IInvocationOperation call, ITypeSymbol holder)
    {
        Place[] arguments = inliner.ReadArguments(call.Arguments);
        IMethodSymbol method = sources.Implementation(call.TargetMethod, call.ConstrainedToType)!;
        return TryLowerMath(call.TargetMethod, holder, [.. arguments.Select(storage.Load)])
            ?? foreign.CallForeign(method, null, arguments, call, null, holder);
    }

    private Node? LowerRealFunction(string name, Node[] a) =>
        name switch
        {
            // These have no derivative to lose.
            "Round" when a.Length > 1 => Graph.Call(
                Kind.Real,
                "",
                $"double.Round({ForeignCalls.Placeholders(0, a.Length)})",
                a
            ),
            "ILogB" => Graph.Code(Kind.Int, "", "double.ILogB({0})", a),
            "IsZero" => Graph.Compare(Op.Equal, a[0], Graph.Zero),
            "IsCanonical" => Graph.True,
            "IsComplexNumber" or "IsImaginaryNumber" => Graph.False,
            _ => MathFunctions.Lower(Graph, name, a)
                ?? (
                    name.StartsWith("Is", StringComparison.Ordinal) && a.Length == 1
                        ? Graph.Code(Kind.Bool, "", $"double.{name}({{0}})", a)
                        : null
                ),
        };

    private Node? LowerIntegerFunction(string name, Node[] a) =>
        name switch
        {
            "Min" => Graph.Smaller(a[0], a[1]),
            "Max" => Graph.Larger(a[0], a[1]),
            "Clamp" => Graph.Smaller(Graph.Larger(a[0], a[1]), a[2]),
            "Abs" => Graph.Larger(a[0], Graph.Negate(a[0])),
            _ => null,
        };
}
