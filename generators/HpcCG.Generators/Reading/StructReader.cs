using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Creates structs, which then live as their fields.</summary>
internal sealed class StructReader(MethodReader reader)
{
    private BlockBuilder Blocks => reader.Blocks;
    private CollectionReader Collections => reader.Collections;
    private ExpressionReader Expressions => reader.Expressions;
    private ForeignCalls Foreign => reader.Foreign;
    private Inliner Inliner => reader.Inliner;
    private MemberAccess Members => reader.Members;
    private ReadingContext Context => reader.Context;
    private SourceBodies Sources => reader.Sources;
    private Storage Storage => reader.Storage;

    public Value ReadCreation(IObjectCreationOperation creation)
    {
        ITypeSymbol type = Context.Resolve(creation.Type);
        if (type.IsReferenceType)
        {
            throw Refusals.Unsupported(
                creation,
                "create objects before the solve, and use structs, tuples and arrays inside the method"
            );
        }

        if (type.IsSpan() && creation.Arguments is [{ Value.Type: IArrayTypeSymbol } array, ..])
        {
            var whole = (View)Blocks.Snapshot(Collections.ReadView(array.Value));
            return creation.Arguments is [_, var start, var length]
                ? Collections.Slice(
                    whole,
                    Blocks.Snapshot(Expressions.ReadNode(start.Value)),
                    Expressions.ReadNode(length.Value)
                )
                : whole;
        }

        Place[] arguments = Inliner.ReadArguments(creation.Arguments);
        IMethodSymbol constructor = creation.Constructor!;
        Value value =
            constructor.IsImplicitlyDeclared && arguments.Length == 0 ? Storage.DefaultOf(type)
            : type.IsTupleType ? new Aggregate([.. arguments.Select(Storage.Load)])
            : Types.IsAggregate(type) ? Construct(constructor, type, arguments, creation)
            : Foreign.CallForeign(constructor, null, arguments, creation, null);
        return Initialize(value, creation.Initializer, creation);
    }

    /// <summary>What a constructor does before its body: call another, or capture parameters and run initialisers.</summary>
    public void InitializeFields(IMethodSymbol constructor, IOperation at)
    {
        if (
            Sources.BodyOf(constructor)?.Parent
                is IConstructorBodyOperation
            {
                Initializer: IExpressionStatementOperation { Operation: IInvocationOperation chained }
            }
            && !chained.TargetMethod.IsImplicitlyDeclared
        )
        {
            RunConstructor(
                chained.TargetMethod,
                Context.Frame.This!,
                Inliner.ReadArguments(chained.Arguments),
                chained
            );
            return;
        }

        foreach (ISymbol field in Types.StorageOf(constructor.ContainingType))
        {
            Value? value = field.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(Context.Cancellation) switch
            {
                ParameterSyntax => Storage.Load(
                    Storage.Symbols[Inliner.ParametersOf(constructor).First(parameter => parameter.Name == field.Name)]
                ),
                VariableDeclaratorSyntax { Initializer: { } initial } => Expressions.Read(
                    ((ISymbolInitializerOperation)Sources.OperationOf(initial)!).Value
                ),
                PropertyDeclarationSyntax { Initializer: { } initial } => Expressions.Read(
                    ((ISymbolInitializerOperation)Sources.OperationOf(initial)!).Value
                ),
                _ => null,
            };
            if (value is not null)
            {
                Storage.Write(Members.LocateMember(Context.Frame.This, field, at), value, at);
            }
        }
    }

    public Value Initialize(Value value, IObjectOrCollectionInitializerOperation? initializer, IOperation at)
    {
        if (initializer is null)
        {
            return value;
        }

        Place? outer = Context.Frame.Initialized;
        Slot target = Storage.Declare("", at.Type!);
        Storage.Write(target, value, at);
        Context.Frame.Initialized = target;
        foreach (var assignment in initializer.Initializers)
        {
            Expressions.Read(assignment);
        }

        Context.Frame.Initialized = outer;
        return Storage.Load(target);
    }

    private Value Construct(IMethodSymbol constructor, ITypeSymbol type, Place[] arguments, IOperation at)
    {
        Slot self = Storage.Declare("", type);
        self.Fields = Storage.FieldSlots(self, Types.StorageOf(type).Length);
        foreach (Slot field in self.Fields.Where(field => Types.KindOf(field.Type) != Kind.Other))
        {
            Storage.Write(field, Storage.DefaultOf(field.Type), at);
        }

        RunConstructor(constructor, self, arguments, at);
        return Storage.Load(self);
    }

    private void RunConstructor(IMethodSymbol constructor, Place self, Place[] arguments, IOperation at) =>
        Inliner.Inline(
            new Closure(
                constructor,
                Types.IsPrimaryConstructor(constructor)
                    ? at
                    : Sources.BodyOf(constructor) ?? throw Refusals.Refuse(Descriptors.NoSource, at),
                self
            ),
            arguments,
            at
        );
}
