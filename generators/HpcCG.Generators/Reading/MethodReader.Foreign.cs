using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Calls that are not inlined: the math functions that the generator knows, and code that it only calls.
internal sealed partial class MethodReader
{
    private Value? TryReadMathCall(IInvocationOperation call)
    {
        ITypeSymbol holder = Resolve(call.ConstrainedToType ?? call.TargetMethod.ContainingType);
        if (!call.TargetMethod.IsStatic || !(holder.Is("System.Math") || Types.KindOf(holder) is Kind.Real or Kind.Int))
        {
            return null;
        }

        Place[] arguments = ReadArguments(call.Arguments);
        IMethodSymbol method = Implementation(call.TargetMethod, call.ConstrainedToType)!;
        return TryLowerMath(call.TargetMethod, holder, [.. arguments.Select(Load)]) ?? CallForeign(method, null, arguments, call, null, holder);
    }

    private Value? TryLowerMath(IMethodSymbol method, ITypeSymbol holder, Value[] arguments)
    {
        Node[] a = [.. arguments.OfType<Scalar>().Select(argument => argument.Node)];
        if (a.Length == 0 || a.Length != arguments.Length || !(holder.Is("System.Math") || Types.KindOf(holder) is Kind.Real or Kind.Int))
        {
            return null;
        }

        if (method.Name is "CreateChecked" or "CreateSaturating" or "CreateTruncating" && Types.KindOf(holder) == Kind.Real && a[0].Kind != Kind.Other)
        {
            return new Scalar(graph.ToReal(a[0]));
        }

        if (method.Name is "SinCos" or "SinCosPi" && a[0].Kind == Kind.Real)
        {
            return new Aggregate([new Scalar(graph.Function(method.Name.Replace("Cos", ""), a)), new Scalar(graph.Function(method.Name.Replace("Sin", ""), a))]);
        }

        if (method.Name == "Clamp" && a[0].Kind != Kind.Other)
        {
            Branch(graph.Compare(Op.Less, a[2], a[1]), () => ReadThrow());
        }

        Node? result = a[0].Kind == Kind.Real ? LowerRealFunction(method.Name, a) : a.All(n => n.Kind == Kind.Int) ? LowerIntegerFunction(method.Name, a) : null;
        return result is null ? null : new Scalar(result);
    }

    private Node? LowerRealFunction(string name, Node[] a) => name switch
    {
        // These have no derivative to lose.
        "Round" when a.Length > 1 => graph.Call(Kind.Real, "", $"double.Round({Placeholders(0, a.Length)})", a),
        "ILogB" => graph.Code(Kind.Int, "", "double.ILogB({0})", a),
        "IsZero" => graph.Compare(Op.Equal, a[0], graph.Zero),
        "IsCanonical" => graph.True,
        "IsComplexNumber" or "IsImaginaryNumber" => graph.False,
        _ => MathFunctions.Lower(graph, name, a) ??
            (name.StartsWith("Is", StringComparison.Ordinal) && a.Length == 1 ? graph.Code(Kind.Bool, "", $"double.{name}({{0}})", a) : null),
    };

    private Node? LowerIntegerFunction(string name, Node[] a) => name switch
    {
        "Min" => graph.Smaller(a[0], a[1]),
        "Max" => graph.Larger(a[0], a[1]),
        "Clamp" => graph.Smaller(graph.Larger(a[0], a[1]), a[2]),
        "Abs" => graph.Larger(a[0], graph.Negate(a[0])),
        _ => null,
    };

    private Value CallForeign(IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at, RefusalException? whyNotInlined, ITypeSymbol? holder = null)
    {
        RefusalException refusal = whyNotInlined ?? Refuse(Descriptors.NoSource, at);
        Place[] operands = receiver is null || method.IsStatic ? arguments : [receiver, .. arguments];
        Node[] args = [.. operands.Select(operand => AsForeign(Load(operand)) ?? throw refusal)];
        if (!CanCall(method, receiver) || operands.Zip(TypesOfOperands(method), (place, type) => Load(place) is View && !type.Is("System.ReadOnlySpan`1")).Any(isWrong => isWrong))
        {
            throw whyNotInlined ?? Unsupported(at, "compute it before the solve and keep it in a field");
        }

        Array.ForEach(args, arg => RequirePassive(arg, refusal));
        ITypeSymbol type = Resolve(method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnType);
        Node call = graph.Call(Types.KindOf(type), type.FullName(), CallFormat(method, holder ?? Resolve(method.ContainingType)), args);
        mutations.Note(method, call, isResultUsed: call.Kind != Kind.Effect && at.Parent is not IExpressionStatementOperation, Site.Of(at.Syntax));
        if (call.Kind != Kind.Effect)
        {
            return Wrap(Snapshot(call), type);
        }

        block.Add(new Perform(call, Site.Of(at.Syntax)));
        return new Nothing();
    }

    private static IEnumerable<ITypeSymbol> TypesOfOperands(IMethodSymbol method) =>
        method.Parameters.Select(p => p.Type).Prepend(method.ContainingType).Skip(method.IsStatic || method.MethodKind == MethodKind.Constructor ? 1 : 0);

    private bool CanCall(IMethodSymbol method, Place? receiver) =>
        method.MethodKind is not (MethodKind.LocalFunction or MethodKind.AnonymousFunction or MethodKind.UserDefinedOperator) && IsAccessible(method) &&
        !(method.IsStatic && (method.IsAbstract || method.IsVirtual)) &&
        method.Parameters.All(parameter => parameter.RefKind is RefKind.None or RefKind.In) &&
        !(receiver is Slot { Type: { IsValueType: true, IsReadOnly: false, SpecialType: SpecialType.None } } && !method.IsReadOnly);

    /// <summary>A value as one C# expression, unless it is x or scratch.</summary>
    private Node? AsForeign(Value value) => value switch
    {
        Scalar scalar => scalar.Node,
        View { IsData: true } view => graph.Call(Kind.Other, $"{Node.StackOnlyMarker}global::System.ReadOnlySpan<{view.Element.FullName()}>", "{0}.Slice({1}, {2})", view.Array, view.Offset, view.Length),
        _ => null,
    };

    private string CallFormat(IMethodSymbol method, ITypeSymbol holder)
    {
        string arguments = Placeholders(method.IsStatic || method.MethodKind == MethodKind.Constructor ? 0 : 1, method.Parameters.Length);
        string target = method.IsStatic ? holder.FullName() : AsDeclaringType(method);
        string typeArguments = method.IsGenericMethod ? $"<{string.Join(", ", method.TypeArguments.Select(type => Resolve(type).FullName()))}>" : "";
        return method switch
        {
            { MethodKind: MethodKind.Constructor } => $"new {holder.FullName()}({arguments})",
            { MethodKind: MethodKind.Conversion } => $"({Resolve(method.ReturnType).FullName()}){{0}}",
            { AssociatedSymbol: IPropertySymbol { IsIndexer: true } } => $"{target}[{arguments}]",
            { AssociatedSymbol: IPropertySymbol property } => $"{target}.{Types.Identifier(property.Name)}",
            _ => $"{target}.{Types.Identifier(method.Name)}{typeArguments}({arguments})",
        };
    }

    private static string Placeholders(int first, int count) => string.Join(", ", Enumerable.Range(first, count).Select(k => $"{{{k}}}"));
}
