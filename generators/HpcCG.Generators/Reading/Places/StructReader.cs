using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Creates structs, which then live as their fields.</summary>
internal sealed class StructReader(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    ExpressionReader expressions,
    ForeignCalls foreign,
    Inliner inliner,
    MemberAccess members,
    LibraryModels models,
    Lazy<ObjectReader> objects,
    SourceBodies sources,
    Storage storage
)
{
    private ObjectReader Objects => objects.Value;

    public Value ReadCreation(IObjectCreationOperation creation)
    {
        ITypeSymbol type = context.Resolve(creation.Type);
        if (type.IsReferenceType)
        {
            return context.Assumptions.UsesModels
                ? Objects.ReadCreation(creation, type)
                : throw Refusals.Unsupported(creation, "a formula cannot make objects; use structs and tuples");
        }

        if (type.IsSpan() && creation.Arguments is [{ Value.Type: IArrayTypeSymbol } array, ..])
        {
            var whole = (View)blocks.Snapshot(collections.ReadView(array.Value));
            return creation.Arguments is [_, var start, var length]
                ? collections.Slice(
                    whole,
                    blocks.Snapshot(expressions.ReadNode(start.Value)),
                    expressions.ReadNode(length.Value)
                )
                : whole;
        }

        Place[] arguments = inliner.ReadArguments(creation.Arguments);
        IMethodSymbol constructor = creation.Constructor!;
        Value value =
            constructor.IsImplicitlyDeclared && arguments.Length == 0 ? storage.DefaultOf(type)
            : type.IsTupleType || IsFieldByField(type, arguments) ? new Aggregate([.. arguments.Select(storage.Load)])
            : Types.IsAggregate(type) ? Construct(constructor, type, arguments, creation)
            : models.TryInvoke(constructor, null, arguments, creation)
                ?? foreign.CallForeign(constructor, null, arguments, creation, null);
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
                context.Frame.This!,
                inliner.ReadArguments(chained.Arguments),
                chained
            );
        }
        else if (Types.IsReadableClass(parent))
        {
            RunConstructor(
                parent!.InstanceConstructors.FirstOrDefault(c => c.Parameters.IsEmpty)
                    ?? throw Refusals.Unsupported(at, "call the base constructor explicitly"),
                context.Frame.This!,
                [],
                at
            );
        }
    }

    private bool IsFieldByField(ITypeSymbol type, Place[] arguments) =>
        context.IsAggregate(type)
        && type.IsNumericStruct()
        && arguments.Length == Types.StorageOf(type).Length
        && arguments.All(argument => storage.Load(argument) is Scalar { Node.Kind: Kind.Real });

    private IInvocationOperation? ChainedCall(IMethodSymbol constructor) =>
        constructor.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(context.Cancellation)
            is TypeDeclarationSyntax primary
            ? sources.OperationOf(primary.BaseList?.Types.OfType<PrimaryConstructorBaseTypeSyntax>().FirstOrDefault())
                as IInvocationOperation
            : (
                (sources.BodyOf(constructor)?.Parent as IConstructorBodyOperation)?.Initializer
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
            Value? value = field.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(context.Cancellation) switch
            {
                ParameterSyntax => storage.Load(
                    storage.Symbols[Inliner.ParametersOf(constructor).First(parameter => parameter.Name == field.Name)]
                ),
                VariableDeclaratorSyntax { Initializer: { } initial } => expressions.Read(
                    ((ISymbolInitializerOperation)sources.OperationOf(initial)!).Value
                ),
                PropertyDeclarationSyntax { Initializer: { } initial } => expressions.Read(
                    ((ISymbolInitializerOperation)sources.OperationOf(initial)!).Value
                ),
                _ => null,
            };
            if (value is not null)
            {
                storage.Write(members.LocateMember(context.Frame.This, field, at), value, at);
            }
        }
    }

    public Value Initialize(Value value, IObjectOrCollectionInitializerOperation? initializer, IOperation at)
    {
        if (initializer is null)
        {
            return value;
        }

        Slot target = storage.Declare("", at.Type!);
        storage.Write(target, value, at);
        RunInitializer(target, initializer);
        return storage.Load(target);
    }

    public void RunInitializer(Place target, IObjectOrCollectionInitializerOperation? initializer)
    {
        Place? outer = context.Frame.Initialized;
        context.Frame.Initialized = target;
        foreach (IOperation assignment in initializer?.Initializers ?? [])
        {
            expressions.Read(assignment);
        }

        context.Frame.Initialized = outer;
    }

    private Value Construct(IMethodSymbol constructor, ITypeSymbol type, Place[] arguments, IOperation at)
    {
        Slot self = NewFields(type, at);
        RunConstructor(constructor, self, arguments, at);
        return storage.Load(self);
    }

    public Slot NewFields(ITypeSymbol type, IOperation at)
    {
        Slot self = storage.Declare("", type);
        self.Fields = storage.FieldSlots(self, Types.StorageOf(type).Length);
        foreach (Slot field in self.Fields.Where(field => context.KindOf(field.Type) != Kind.Other))
        {
            storage.Write(field, storage.DefaultOf(field.Type), at);
        }

        return self;
    }

    public void RunConstructor(IMethodSymbol constructor, Place self, Place[] arguments, IOperation at) =>
        inliner.Inline(
            new Closure(
                constructor,
                Types.IsPrimaryConstructor(constructor) || constructor.IsImplicitlyDeclared
                    ? at
                    : sources.BodyOf(constructor) ?? throw Refusals.Refuse(Descriptors.NoSource, at),
                self
            ),
            arguments,
            at
        );
}
