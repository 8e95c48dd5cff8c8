using System.Collections.Immutable;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads calls. A method with source is inlined. Any other stays a call, and must not take a variable.</summary>
internal sealed class Inliner(
    ReadingContext context,
    BlockBuilder blocks,
    ClosureCalls closures,
    CollectionReader collections,
    StructCopies copies,
    ExpressionReader expressions,
    ForeignCalls foreign,
    Lazy<KnownCalls> known,
    Lazy<MathCalls> mathCalls,
    LibraryModels models,
    Lazy<ObjectReader> objects,
    QueryReader queries,
    QueryResults queryResults,
    Quotations quotations,
    RecordArrays records,
    Lazy<RecursiveCalls> recursions,
    ForeignSlopes slopes,
    SourceBodies sources,
    Lazy<StatementReader> statements,
    Storage storage,
    Lazy<StructReader> structs,
    Lazy<VirtualCalls> virtuals
)
{
    private KnownCalls Known => known.Value;
    private ObjectReader Objects => objects.Value;
    private RecursiveCalls Recursions => recursions.Value;
    private VirtualCalls Virtuals => virtuals.Value;
    private Graph Graph => context.Graph;
    private MathCalls MathCalls => mathCalls.Value;
    private StatementReader Statements => statements.Value;
    private StructReader Structs => structs.Value;

    public Value ReadInvocation(IInvocationOperation call)
    {
        IMethodSymbol method = sources.Implementation(call.TargetMethod, call.ConstrainedToType)!;
        return ReadOrQuote(
            call,
            () =>
                Known.TryRead(new KnownCall(context, blocks, collections, expressions, call))
                ?? (ConditionalCalls.IsConditional(method) ? ReadConditionalCall(call) : ReadCall(call, method))
        );
    }

    /// <summary>An expression that cannot be read may still run as it is written, if it takes only data.</summary>
    public Value ReadOrQuote(IOperation expression, Func<Value> read)
    {
        if (!context.Assumptions.UsesModels)
        {
            return read();
        }

        Value? Differences(RefusalException refusal) =>
            context.Assumptions.GoesFurther ? closures.TryRead(expression, refusal) : null;
        return Attempt(
            read,
            refusal => Differences(refusal) ?? quotations.TryQuote(expression, refusal) ?? throw refusal
        );
    }

    private Value Attempt(Func<Value> read, Func<RefusalException, Value> otherwise)
    {
        Value result = new Nothing();
        int demands = context.PassiveValues.Count;
        int warnings = slopes.Numerical.Count;
        try
        {
            blocks.EmitAll(blocks.Capture(() => result = read()));
            return result;
        }
        catch (RefusalException refusal)
            when (refusal.Finding.Descriptor.Id != Descriptors.WritesState.Id
                && refusal.Finding.Descriptor.Id != Descriptors.TooLarge.Id
            )
        {
            context.PassiveValues.RemoveRange(demands, context.PassiveValues.Count - demands);
            slopes.Numerical.RemoveRange(warnings, slopes.Numerical.Count - warnings);
            return otherwise(refusal);
        }
    }

    public Closure ReadDelegate(IOperation target) =>
        target switch
        {
            IAnonymousFunctionOperation lambda => new Closure(lambda.Symbol, lambda.Body, context.Frame.This)
            {
                Captured = [.. storage.Symbols],
            },
            IMethodReferenceOperation { IsVirtual: false } group => new Closure(
                group.Method,
                sources.BodyOf(group.Method),
                group.Instance is null ? context.Frame.This : copies.CopyOf(storage.Locate(group.Instance), group)
            ),
            _ => throw Refusals.Unsupported(target, "call the method directly"),
        };

    public Place[] ReadArguments(ImmutableArray<IArgumentOperation> arguments)
    {
        var byReference = new Place?[arguments.Length];
        Value[] values = blocks.InOrder(
            arguments.Select<IArgumentOperation, Func<Value>>(
                (argument, k) =>
                    () =>
                    {
                        byReference[k] =
                            argument.Parameter!.RefKind == RefKind.None ? null : copies.LocateReferent(argument.Value);
                        return byReference[k] is null ? expressions.Read(argument.Value) : new Nothing();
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
        receiver = copies.ReceiverOf(method, receiver, instance);
        receiver = receiver is Element or RecordElement or Fixed { Value: not Scalar { Node.IsMutable: false } }
            ? storage.Pin(receiver)
            : receiver;
        Place[] bound = ReadArguments(arguments);
        IMethodSymbol? known = Objects.Dispatch(method, receiver, instance);
        return known is null && sources.IsOverridable(method, instance) && !models.Has(method)
            ? Virtuals.TryInline(method, receiver, bound, at) ?? foreign.CallForeign(method, receiver, bound, at, null)
            : Invoke(known ?? method, receiver, bound, at);
    }

    public Value Invoke(IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at)
    {
        if (sources.BodyOf(method) is not { } body || slopes.HasDeclared(method))
        {
            return models.TryInvoke(method, receiver, arguments, at)
                ?? foreign.CallForeign(method, receiver, arguments, at, null);
        }

        Closure target = new(method, body, receiver);
        if (Recursions.IsOpen(method))
        {
            return Recursions.ReadInner(target, arguments, at);
        }

        // A helper outside the language can still be called, as long as it is given only numbers and data.
        Value Call(RefusalException refusal) => foreign.CallForeign(method, receiver, arguments, at, refusal);
        bool IsOwnRecursion(RefusalException refusal) =>
            refusal.Finding.Descriptor == Descriptors.Recursion
            && refusal.Finding.Detail == method.Name
            && !context.Frame.IsInside(method);
        return Attempt(
            () => Inline(target, arguments, at),
            refusal =>
                IsOwnRecursion(refusal)
                    ? Attempt(() => Call(refusal), _ => Recursions.Read(target, arguments, at))
                    : Call(refusal)
        );
    }

    public Value Inline(Closure target, Place[] arguments, IOperation at)
    {
        IMethodSymbol method = target.Method;
        if (target.Body is null)
        {
            return MathCalls.TryLowerMath(method, method.ContainingType, [.. arguments.Select(storage.Load)])
                ?? Invoke(method, method.IsStatic ? null : target.Receiver, arguments, at);
        }

        return context.Frame.IsInside(method)
            ? throw Refusals.Refuse(Descriptors.Recursion, at, method.Name)
            : Enter(target, arguments, at);
    }

    /// <summary>Reads a body, in a frame of its own.</summary>
    public Value Enter(Closure target, Place[] arguments, IOperation at)
    {
        IMethodSymbol method = target.Method;
        if (context.Frame.Depth >= Limits.InliningDepth)
        {
            throw Refusals.Refuse(Descriptors.TooLarge, at, $"its calls nest more than {Limits.InliningDepth} deep");
        }

        KeyValuePair<ISymbol, Place>[] outer = [.. storage.Symbols];
        Bind(target.Captured);
        context.Frame = new Frame(context.Frame, method, target.Receiver);
        try
        {
            return RunBody(target.Body!, arguments, at);
        }
        finally
        {
            foreach (var parameter in ParametersOf(method))
            {
                storage.Symbols.Remove(parameter);
            }

            Bind(outer);
            context.Frame = context.Frame.Caller!;
        }
    }

    private void Bind(KeyValuePair<ISymbol, Place>[] symbols)
    {
        foreach (KeyValuePair<ISymbol, Place> symbol in symbols)
        {
            storage.Symbols[symbol.Key] = symbol.Value;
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

        if (sources.BodyOf(call.TargetMethod) is null)
        {
            foreach (IArgumentOperation argument in call.Arguments.Where(ConditionalCalls.Assigns))
            {
                expressions.Read(argument.Value);
            }
        }
        else if (!ConditionalCalls.CanOnlyReport(call, sources.BodyOf(call.TargetMethod)!))
        {
            ReadCall(call, call.TargetMethod);
        }

        return new Nothing();
    }

    private Value ReadCall(IInvocationOperation call, IMethodSymbol method)
    {
        Place? receiver =
            method.MethodKind == MethodKind.LocalFunction ? context.Frame.This
            : call.Instance is null ? null
            : storage.Locate(call.Instance);
        if (receiver is not null && storage.Load(receiver) is ScratchList list)
        {
            return records.ReadListCall(list, call);
        }

        if (
            method is { Name: "ToArray", Parameters: [] }
            && method.ContainingType.Is("System.Collections.Generic.List`1")
            && context.Assumptions.UsesModels
        )
        {
            return queryResults.ToArray(
                queries.AsQuery(blocks.Snapshot(storage.Load(receiver!)), call.Instance!),
                call
            );
        }
        return method.MethodKind == MethodKind.DelegateInvoke && storage.Load(receiver!) is Closure closure
            ? Inline(closure, ReadArguments(call.Arguments), call)
            : Invoke(method, receiver, call.Arguments, call, call.Instance);
    }

    private Value RunBody(IOperation body, Place[] arguments, IOperation at)
    {
        foreach (IParameterSymbol parameter in ParametersOf(context.Frame.Method))
        {
            Place argument = arguments[parameter.Ordinal];
            storage.Symbols[parameter] =
                parameter.RefKind == RefKind.None ? storage.Declare(parameter.Name, parameter.Type) : argument;
            if (parameter.RefKind == RefKind.None)
            {
                storage.Write(storage.Symbols[parameter], storage.Load(argument), at);
            }
        }

        context.Frame.Result = storage.Declare("", context.Frame.Method.ReturnType);
        context.Frame.Returned = blocks.NewVariable("returned", Graph.False);
        if (context.Frame.Method.MethodKind == MethodKind.Constructor)
        {
            Structs.InitializeFields(context.Frame.Method, at);
        }

        if (
            !Types.IsPrimaryConstructor(context.Frame.Method)
            && context.Frame.Method is not { MethodKind: MethodKind.Constructor, IsImplicitlyDeclared: true }
        )
        {
            Statements.ReadStatement(body);
        }

        return context.Frame.Method.ReturnsVoid ? new Nothing() : storage.Load(context.Frame.Result);
    }
}
