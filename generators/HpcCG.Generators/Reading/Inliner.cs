using System.Collections.Immutable;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads calls. A method with source is inlined. Any other stays a call, and must not take a variable.</summary>
internal sealed class Inliner(MethodReader reader)
{
    private BlockBuilder Blocks => reader.Blocks;
    private ExpressionReader Expressions => reader.Expressions;
    private ForeignCalls Foreign => reader.Foreign;
    private Graph Graph => reader.Context.Graph;
    private MathCalls MathCalls => reader.MathCalls;
    private ReadingContext Context => reader.Context;
    private SourceBodies Sources => reader.Sources;
    private StatementReader Statements => reader.Statements;
    private Storage Storage => reader.Storage;
    private StructCopies Copies => reader.Copies;
    private StructReader Structs => reader.Structs;

    public Value ReadInvocation(IInvocationOperation call)
    {
        IMethodSymbol method = Sources.Implementation(call.TargetMethod, call.ConstrainedToType)!;
        return ReadOrQuote(
            call,
            () =>
                KnownCalls.TryRead(new KnownCall(reader, call))
                ?? (ConditionalCalls.IsConditional(method) ? ReadConditionalCall(call) : ReadCall(call, method))
        );
    }

    /// <summary>An expression that cannot be read may still run as it is written, if it takes only data.</summary>
    public Value ReadOrQuote(IOperation expression, Func<Value> read)
    {
        if (!Context.Assumptions.UsesModels)
        {
            return read();
        }

        return Attempt(read, refusal => reader.Quotations.TryQuote(expression, refusal) ?? throw refusal);
    }

    private Value Attempt(Func<Value> read, Func<RefusalException, Value> otherwise)
    {
        Value result = new Nothing();
        int demands = Context.PassiveValues.Count;
        int warnings = reader.Slopes.Numerical.Count;
        try
        {
            Blocks.EmitAll(Blocks.Capture(() => result = read()));
            return result;
        }
        catch (RefusalException refusal)
            when (refusal.Finding.Descriptor.Id != Descriptors.WritesState.Id
                && refusal.Finding.Descriptor.Id != Descriptors.TooLarge.Id
            )
        {
            Context.PassiveValues.RemoveRange(demands, Context.PassiveValues.Count - demands);
            reader.Slopes.Numerical.RemoveRange(warnings, reader.Slopes.Numerical.Count - warnings);
            return otherwise(refusal);
        }
    }

    public Closure ReadDelegate(IOperation target) =>
        target switch
        {
            IAnonymousFunctionOperation lambda => new Closure(lambda.Symbol, lambda.Body, Context.Frame.This)
            {
                Captured = [.. Storage.Symbols],
            },
            IMethodReferenceOperation { IsVirtual: false } group => new Closure(
                group.Method,
                Sources.BodyOf(group.Method),
                group.Instance is null ? Context.Frame.This : Copies.CopyOf(Storage.Locate(group.Instance), group)
            ),
            _ => throw Refusals.Unsupported(target, "call the method directly"),
        };

    public Place[] ReadArguments(ImmutableArray<IArgumentOperation> arguments)
    {
        var byReference = new Place?[arguments.Length];
        Value[] values = Blocks.InOrder(
            arguments.Select<IArgumentOperation, Func<Value>>(
                (argument, k) =>
                    () =>
                    {
                        byReference[k] =
                            argument.Parameter!.RefKind == RefKind.None ? null : Copies.LocateReferent(argument.Value);
                        return byReference[k] is null ? Expressions.Read(argument.Value) : new Nothing();
                    }
            )
        );
        return
        [
            .. Enumerable
                .Range(0, arguments.Length)
                .OrderBy(k => arguments[k].Parameter!.Ordinal)
                .Select(k => byReference[k] ?? new Fixed(values[k])),
        ];
    }

    public Value Invoke(
        IMethodSymbol method,
        Place? receiver,
        ImmutableArray<IArgumentOperation> arguments,
        IOperation at,
        IOperation? instance
    )
    {
        receiver = Copies.ReceiverOf(method, receiver, instance);
        receiver = receiver is Element or RecordElement or Fixed { Value: not Scalar { Node.IsMutable: false } }
            ? Storage.Pin(receiver)
            : receiver;
        Place[] bound = ReadArguments(arguments);
        IMethodSymbol? known = reader.Objects.Dispatch(method, receiver, instance);
        return known is null && Sources.IsOverridable(method, instance) && !reader.Models.Has(method)
            ? new VirtualCalls(reader).TryInline(method, receiver, bound, at)
                ?? Foreign.CallForeign(method, receiver, bound, at, null)
            : Invoke(known ?? method, receiver, bound, at);
    }

    public Value Invoke(IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at)
    {
        if (Sources.BodyOf(method) is not { } body || reader.Slopes.HasDeclared(method))
        {
            return reader.Models.TryInvoke(method, receiver, arguments, at)
                ?? Foreign.CallForeign(method, receiver, arguments, at, null);
        }

        Closure target = new(method, body, receiver);
        if (reader.Recursions.IsOpen(method))
        {
            return reader.Recursions.ReadInner(target, arguments, at);
        }

        // A helper outside the language can still be called, as long as it is given only numbers and data.
        Value Call(RefusalException refusal) => Foreign.CallForeign(method, receiver, arguments, at, refusal);
        bool IsOwnRecursion(RefusalException refusal) => refusal.Finding.Descriptor == Descriptors.Recursion && refusal.Finding.Detail == method.Name && !Context.Frame.IsInside(method);
        return Attempt(
            () => Inline(target, arguments, at),
            refusal => IsOwnRecursion(refusal) ? Attempt(() => Call(refusal), _ => reader.Recursions.Read(target, arguments, at)) : Call(refusal)
        );
    }

    public Value Inline(Closure target, Place[] arguments, IOperation at)
    {
        IMethodSymbol method = target.Method;
        if (target.Body is null)
        {
            return MathCalls.TryLowerMath(method, method.ContainingType, [.. arguments.Select(Storage.Load)])
                ?? Invoke(method, method.IsStatic ? null : target.Receiver, arguments, at);
        }

        return Context.Frame.IsInside(method) ? throw Refusals.Refuse(Descriptors.Recursion, at, method.Name) : Enter(target, arguments, at);
    }

    /// <summary>Reads a body, in a frame of its own.</summary>
    public Value Enter(Closure target, Place[] arguments, IOperation at)
    {
        IMethodSymbol method = target.Method;
        if (Context.Frame.Depth >= Limits.InliningDepth)
        {
            throw Refusals.Refuse(Descriptors.TooLarge, at, $"its calls nest more than {Limits.InliningDepth} deep");
        }

        KeyValuePair<ISymbol, Place>[] outer = [.. Storage.Symbols];
        Bind(target.Captured);
        Context.Frame = new Frame(Context.Frame, method, target.Receiver);
        try
        {
            return RunBody(target.Body!, arguments, at);
        }
        finally
        {
            foreach (var parameter in ParametersOf(method))
            {
                Storage.Symbols.Remove(parameter);
            }

            Bind(outer);
            Context.Frame = Context.Frame.Caller!;
        }
    }

    private void Bind(KeyValuePair<ISymbol, Place>[] symbols)
    {
        foreach (KeyValuePair<ISymbol, Place> symbol in symbols)
        {
            Storage.Symbols[symbol.Key] = symbol.Value;
        }
    }

    public static List<IParameterSymbol> ParametersOf(IMethodSymbol method) =>
        [.. (method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition).Parameters];

    /// <summary>A trace or an assertion cannot change the value, so it is dropped where it cannot be compiled.</summary>
    private Nothing ReadConditionalCall(IInvocationOperation call)
    {
        if (!ConditionalCalls.IsCompiled(call))
        {
            return new Nothing();
        }

        if (Sources.BodyOf(call.TargetMethod) is null)
        {
            foreach (IArgumentOperation argument in call.Arguments.Where(ConditionalCalls.Assigns))
            {
                Expressions.Read(argument.Value);
            }
        }
        else if (!ConditionalCalls.CanOnlyReport(call, Sources.BodyOf(call.TargetMethod)!))
        {
            ReadCall(call, call.TargetMethod);
        }

        return new Nothing();
    }

    private Value ReadCall(IInvocationOperation call, IMethodSymbol method)
    {
        Place? receiver =
            method.MethodKind == MethodKind.LocalFunction ? Context.Frame.This
            : call.Instance is null ? null
            : Storage.Locate(call.Instance);
        if (receiver is not null && Storage.Load(receiver) is ScratchList list)
        {
            return reader.Records.ReadListCall(list, call);
        }

        if (
            method is { Name: "ToArray", Parameters: [] }
            && method.ContainingType.Is("System.Collections.Generic.List`1")
            && Context.Assumptions.UsesModels
        )
        {
            return reader.QueryResults.ToArray(
                reader.Queries.AsQuery(Blocks.Snapshot(Storage.Load(receiver!)), call.Instance!),
                call
            );
        }
        return method.MethodKind == MethodKind.DelegateInvoke && Storage.Load(receiver!) is Closure closure
            ? Inline(closure, ReadArguments(call.Arguments), call)
            : Invoke(method, receiver, call.Arguments, call, call.Instance);
    }

    private Value RunBody(IOperation body, Place[] arguments, IOperation at)
    {
        foreach (IParameterSymbol parameter in ParametersOf(Context.Frame.Method))
        {
            Place argument = arguments[parameter.Ordinal];
            Storage.Symbols[parameter] =
                parameter.RefKind == RefKind.None ? Storage.Declare(parameter.Name, parameter.Type) : argument;
            if (parameter.RefKind == RefKind.None)
            {
                Storage.Write(Storage.Symbols[parameter], Storage.Load(argument), at);
            }
        }

        Context.Frame.Result = Storage.Declare("", Context.Frame.Method.ReturnType);
        Context.Frame.Returned = Blocks.NewVariable("returned", Graph.False);
        if (Context.Frame.Method.MethodKind == MethodKind.Constructor)
        {
            Structs.InitializeFields(Context.Frame.Method, at);
        }

        if (
            !Types.IsPrimaryConstructor(Context.Frame.Method)
            && Context.Frame.Method is not { MethodKind: MethodKind.Constructor, IsImplicitlyDeclared: true }
        )
        {
            Statements.ReadStatement(body);
        }

        return Context.Frame.Method.ReturnsVoid ? new Nothing() : Storage.Load(Context.Frame.Result);
    }
}
