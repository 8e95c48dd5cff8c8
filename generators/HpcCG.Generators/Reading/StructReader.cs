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
            return Context.Assumptions.UsesModels
                ? reader.Objects.ReadCreation(creation, type)
                : throw Refusals.Unsupported(creation, "a formula cannot make objects; use structs and tuples");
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
            : type.IsTupleType || IsFieldByField(type, arguments) ? new Aggregate([.. arguments.Select(Storage.Load)])
            : Types.IsAggregate(type) ? Construct(constructor, type, arguments, creation)
            : reader.Models.TryInvoke(constructor, null, arguments, creation)
                ?? Foreign.CallForeign(constructor, null, arguments, creation, null);
        return Initialize(value, creation.Initializer, creation);
    }

    /// <summary>What a constructor does before its body: call another, or capture parameters and run initialisers.</summary>
    public void InitializeFields(IMethodSymbol constructor, IOperation at)
    {
        IInvocationOperation? chained = ChainedCall(constructor);
        bool callsSibling = SymbolEqualityComparer.Default.Equals(
            chained?.TargetMethod.ContainingType.OriginalDefinition,
            constructor.ContainingType.OriginalDefinition
        );
        if (!callsSibling || chained!.TargetMethod.IsImplicitlyDeclared)
        {
            RunFieldInitializers(constructor, at);
        }

        INamedTypeSymbol? parent = constructor.ContainingType.BaseType;
        if (
            chained is not null
            && (callsSibling ? !chained.TargetMethod.IsImplicitlyDeclared : Types.IsReadableClass(parent))
        )
        {
            RunConstructor(
                chained.TargetMethod,
                Context.Frame.This!,
                Inliner.ReadArguments(chained.Arguments),
                chained
            );
        }
        else if (Types.IsReadableClass(parent))
        {
            RunConstructor(
                parent!.InstanceConstructors.FirstOrDefault(c => c.Parameters.IsEmpty)
                    ?? throw Refusals.Unsupported(at, "call the base constructor explicitly"),
                Context.Frame.This!,
                [],
                at
            );
        }
    }

    private bool IsFieldByField(ITypeSymbol type, Place[] arguments) =>
        Context.IsAggregate(type)
        && type.IsNumericStruct()
        && arguments.Length == Types.StorageOf(type).Length
        && arguments.All(argument => Storage.Load(argument) is Scalar { Node.Kind: Kind.Real });

    private IInvocationOperation? ChainedCall(IMethodSymbol constructor) =>
        constructor.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(Context.Cancellation)
            is TypeDeclarationSyntax primary
            ? Sources.OperationOf(primary.BaseList?.Types.OfType<PrimaryConstructorBaseTypeSyntax>().FirstOrDefault())
                as IInvocationOperation
            : (
                (Sources.BodyOf(constructor)?.Parent as IConstructorBodyOperation)?.Initializer
                as IExpressionStatementOperation
            )?.Operation as IInvocationOperation;

    private void RunFieldInitializers(IMethodSymbol constructor, IOperation at)
    {
        INamedTypeSymbol type = constructor.ContainingType;
        foreach (
            ISymbol field in Types
                .StorageOf(type)
                .Where(field => SymbolEqualityComparer.Default.Equals(field.ContainingType, type))
        )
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

        Slot target = Storage.Declare("", at.Type!);
        Storage.Write(target, value, at);
        RunInitializer(target, initializer);
        return Storage.Load(target);
    }

    public void RunInitializer(Place target, IObjectOrCollectionInitializerOperation? initializer)
    {
        Place? outer = Context.Frame.Initialized;
        Context.Frame.Initialized = target;
        foreach (IOperation assignment in initializer?.Initializers ?? [])
        {
            Expressions.Read(assignment);
        }

        Context.Frame.Initialized = outer;
    }

    private Value Construct(IMethodSymbol constructor, ITypeSymbol type, Place[] arguments, IOperation at)
    {
        Slot self = NewFields(type, at);
        RunConstructor(constructor, self, arguments, at);
        return Storage.Load(self);
    }

    public Slot NewFields(ITypeSymbol type, IOperation at)
    {
        Slot self = Storage.Declare("", type);
        self.Fields = Storage.FieldSlots(self, Types.StorageOf(type).Length);
        foreach (Slot field in self.Fields.Where(field => Context.KindOf(field.Type) != Kind.Other))
        {
            Storage.Write(field, Storage.DefaultOf(field.Type), at);
        }

        return self;
    }

    public void RunConstructor(IMethodSymbol constructor, Place self, Place[] arguments, IOperation at) =>
        Inliner.Inline(
            new Closure(
                constructor,
                Types.IsPrimaryConstructor(constructor) || constructor.IsImplicitlyDeclared
                    ? at
                    : Sources.BodyOf(constructor) ?? throw Refusals.Refuse(Descriptors.NoSource, at),
                self
            ),
            arguments,
            at
        );
}
