using System.Collections.Immutable;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Calls. A method with source is inlined. Any other stays a call, and must not take a variable.
internal sealed partial class MethodReader
{
    private readonly Dictionary<ISymbol, IOperation?> bodies = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<SyntaxTree, SemanticModel> models = [];

    private Value ReadInvocation(IInvocationOperation call)
    {
        IMethodSymbol method = Implementation(call.TargetMethod, call.ConstrainedToType)!;
        if ((TryReadMathCall(call) ?? TryReadVectorCall(call) ?? TryReadCollectionCall(call)) is { } known)
        {
            return known;
        }

        if (method.ContainingType.Is("System.Random"))
        {
            throw Refuse(Descriptors.WritesState, call, Quote(call.Instance ?? call));
        }

        return ConditionalCalls.IsConditional(method) ? ReadConditionalCall(call) : ReadCall(call, method);
    }

    /// <summary>A trace or an assertion cannot change the value, so it is dropped where it cannot be compiled.</summary>
    private Nothing ReadConditionalCall(IInvocationOperation call)
    {
        if (!ConditionalCalls.IsCompiled(call))
        {
            return new Nothing();
        }

        if (BodyOf(call.TargetMethod) is null)
        {
            foreach (IArgumentOperation argument in call.Arguments.Where(ConditionalCalls.Assigns))
            {
                Read(argument.Value);
            }
        }
        else if (!ConditionalCalls.CanOnlyReport(call, BodyOf(call.TargetMethod)!))
        {
            ReadCall(call, call.TargetMethod);
        }

        return new Nothing();
    }

    /// <summary>The method that a static abstract member stands for, once its type argument is known.</summary>
    private IMethodSymbol? Implementation(IMethodSymbol? method, ITypeSymbol? constrained)
    {
        if (method is null || constrained is null)
        {
            return method;
        }

        ISymbol? declared = Resolve(method.ContainingType).GetMembers(method.Name)
            .FirstOrDefault(member => SymbolEqualityComparer.Default.Equals(member.OriginalDefinition, method.OriginalDefinition));
        if (declared is null || Resolve(constrained).FindImplementationForInterfaceMember(declared) is not IMethodSymbol found)
        {
            return method;
        }

        return found.IsGenericMethod ? found.Construct([.. method.TypeArguments]) : found;
    }

    private Value ReadCall(IInvocationOperation call, IMethodSymbol method)
    {

        Place? receiver = method.MethodKind == MethodKind.LocalFunction ? frame.This : call.Instance is null ? null : Locate(call.Instance);
        return method.MethodKind == MethodKind.DelegateInvoke && Load(receiver!) is Closure closure
            ? Inline(closure, ReadArguments(call.Arguments), call)
            : Invoke(method, receiver, call.Arguments, call, call.Instance);
    }

    private Closure ReadDelegate(IOperation target) => target switch
    {
        IAnonymousFunctionOperation lambda => new Closure(lambda.Symbol, lambda.Body, frame.This),
        IMethodReferenceOperation { IsVirtual: false } group =>
            new Closure(group.Method, BodyOf(group.Method), group.Instance is null ? frame.This : CopyOf(Locate(group.Instance), group)),
        _ => throw Unsupported(target, "call the method directly"),
    };

    private Place[] ReadArguments(ImmutableArray<IArgumentOperation> arguments)
    {
        var byReference = new Place?[arguments.Length];
        Value[] values = InOrder(arguments.Select<IArgumentOperation, Func<Value>>((argument, k) => () =>
        {
            byReference[k] = argument.Parameter!.RefKind == RefKind.None ? null : LocateReferent(argument.Value);
            return byReference[k] is null ? Read(argument.Value) : new Nothing();
        }));
        return [.. Enumerable.Range(0, arguments.Length).OrderBy(k => arguments[k].Parameter!.Ordinal).Select(k => byReference[k] ?? new Fixed(values[k]))];
    }

    private Value Invoke(IMethodSymbol method, Place? receiver, ImmutableArray<IArgumentOperation> arguments, IOperation at, IOperation? instance)
    {
        receiver = ReceiverOf(method, receiver, instance);
        receiver = receiver is Element or Fixed { Value: not Scalar { Node.IsMutable: false } } ? Pin(receiver) : receiver;
        Place[] bound = ReadArguments(arguments);
        return IsOverridable(method, instance) ? CallForeign(method, receiver, bound, at, null) : Invoke(method, receiver, bound, at);
    }

    private Value Invoke(IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at)
    {
        if (BodyOf(method) is not { } body)
        {
            return CallForeign(method, receiver, arguments, at, null);
        }

        Value result = new Nothing();
        int demands = mustBePassive.Count;
        try
        {
            block.AddRange(Capture(() => result = Inline(new Closure(method, body, receiver), arguments, at)));
            return result;
        }
        catch (RefusalException refusal) when (refusal.Finding.Descriptor.Id != Descriptors.WritesState.Id && refusal.Finding.Descriptor.Id != Descriptors.TooLarge.Id)
        {
            // A helper outside the language can still be called, as long as it is given only data.
            mustBePassive.RemoveRange(demands, mustBePassive.Count - demands);
            return CallForeign(method, receiver, arguments, at, refusal);
        }
    }

    private Value Inline(Closure target, Place[] arguments, IOperation at)
    {
        IMethodSymbol method = target.Method;
        if (target.Body is null)
        {
            return TryLowerMath(method, method.ContainingType, [.. arguments.Select(Load)]) ?? CallForeign(method, method.IsStatic ? null : target.Receiver, arguments, at, null);
        }

        if (frame.IsInside(method))
        {
            throw Refuse(Descriptors.Recursion, at, method.Name);
        }

        if (frame.Depth >= Limits.InliningDepth)
        {
            throw Refuse(Descriptors.TooLarge, at, $"its calls nest more than {Limits.InliningDepth} deep");
        }

        frame = new Frame(frame, method, target.Receiver);
        try
        {
            return RunBody(target.Body, arguments, at);
        }
        finally
        {
            ParametersOf(method).ForEach(parameter => places.Remove(parameter));
            frame = frame.Caller!;
        }
    }

    private static List<IParameterSymbol> ParametersOf(IMethodSymbol method) =>
        [.. (method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition).Parameters];

    private Value RunBody(IOperation body, Place[] arguments, IOperation at)
    {
        foreach (IParameterSymbol parameter in ParametersOf(frame.Method))
        {
            Place argument = arguments[parameter.Ordinal];
            places[parameter] = parameter.RefKind == RefKind.None ? Declare(parameter.Name, parameter.Type) : argument;
            if (parameter.RefKind == RefKind.None)
            {
                Write(places[parameter], Load(argument), at);
            }
        }

        frame.Result = Declare("", frame.Method.ReturnType);
        frame.Returned = NewVariable("returned", graph.False);
        if (frame.Method.MethodKind == MethodKind.Constructor)
        {
            InitializeFields(frame.Method, at);
        }

        if (!Types.IsPrimaryConstructor(frame.Method))
        {
            ReadStatement(body);
        }

        return frame.Method.ReturnsVoid ? new Nothing() : Load(frame.Result);
    }

    private bool IsOverridable(IMethodSymbol method, IOperation? instance) =>
        (method.IsVirtual || method.IsAbstract || method.IsOverride) && !method.IsSealed &&
        instance?.Syntax is not BaseExpressionSyntax &&
        !(SymbolEqualityComparer.Default.Equals(method.ContainingType, Resolve(instance?.Type)) && (method.ContainingType.IsSealed || method.ContainingType.IsValueType));

    private IOperation? BodyOf(IMethodSymbol method)
    {
        IMethodSymbol definition = method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;
        if (!bodies.TryGetValue(definition, out IOperation? body))
        {
            SyntaxNode? syntax = definition.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellation);
            bodies[definition] = body = OperationOf(syntax) switch
            {
                IMethodBodyBaseOperation declared => declared.BlockBody ?? declared.ExpressionBody,
                ILocalFunctionOperation local => local.Body,
                var other => other as IBlockOperation,
            };
        }

        return body;
    }

    private IOperation? OperationOf(SyntaxNode? syntax)
    {
        if (syntax is null || !compilation.ContainsSyntaxTree(syntax.SyntaxTree))
        {
            return null;
        }

        if (!models.TryGetValue(syntax.SyntaxTree, out SemanticModel? model))
        {
            models[syntax.SyntaxTree] = model = compilation.GetSemanticModel(syntax.SyntaxTree);
        }

        return model.GetOperation(syntax, cancellation);
    }
}
