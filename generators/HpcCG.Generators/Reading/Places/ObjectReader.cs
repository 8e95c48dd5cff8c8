using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Creates objects. One that never changes lives as its fields, as a struct does; any other keeps its identity.</summary>
internal sealed class ObjectReader(
    ReadingContext context,
    BlockBuilder blocks,
    ExpressionReader expressions,
    Inliner inliner,
    MemberAccess members,
    LibraryModels models,
    QueryReader queries,
    QueryResults queryResults,
    RecordArrays records,
    Storage storage,
    StructReader structs
)
{
    public Value ReadCreation(IObjectCreationOperation creation, ITypeSymbol type)
    {
        if (type.Is("System.Collections.Generic.List`1"))
        {
            return ReadList(creation, type);
        }

        if (context.Assumptions.GoesFurther && IsException(type) && !ConditionalCalls.Assigns(creation))
        {
            return StandInFor(type);
        }

        if (!Types.IsReadableClass(type))
        {
            return models.TryInvoke(creation.Constructor!, null, inliner.ReadArguments(creation.Arguments), creation)
                ?? throw Refusals.Unsupported(
                    creation,
                    "only lists, and classes with source in this project, can be made inside the method; make it before the solve"
                );
        }

        Place[] arguments = inliner.ReadArguments(creation.Arguments);
        Instance made = new(structs.NewFields(type, creation));
        structs.RunConstructor(creation.Constructor!, new Fixed(made), arguments, creation);
        return Finish(made, creation.Initializer);
    }

    private static bool IsException(ITypeSymbol? type) =>
        type is not null && (type.Is("System.Exception") || IsException(type.BaseType));

    /// <summary>An exception that is handed round says only that something is wrong, so one of its type serves for all.</summary>
    private Scalar StandInFor(ITypeSymbol type)
    {
        context.NeedsCheck = true;
        string name = $"HpcCG_fault{members.AddedMembers.Count}";
        members.AddedMembers[name] =
            $"private static readonly {type.FullName()} {name} = ({type.FullName()})HpcServices::RuntimeHelpers.GetUninitializedObject(typeof({type.FullName()}));";
        return new Scalar(context.Graph.Static(Kind.Other, type.FullName(), name));
    }

    public Value ReadAnonymous(IAnonymousObjectCreationOperation creation) =>
        new Aggregate(
            blocks.InOrder([
                .. creation.Initializers.Select(member =>
                    member is ISimpleAssignmentOperation assignment ? assignment.Value : member
                ),
            ])
        )
        {
            Class = context.Resolve(creation.Type),
        };

    public Value ReadWith(IWithOperation copy)
    {
        Value original = expressions.Read(copy.Operand);
        original = original switch
        {
            Instance instance => storage.Load(instance.Self),
            Scalar data when storage.CanCopyFields(context.Resolve(copy.Type)) => storage.TakeApart(
                blocks.Snapshot(data.Node),
                context.Resolve(copy.Type),
                copy
            ),
            _ => original,
        };
        return original is Aggregate { Class: not null } fields
            ? Finish(WithIdentity(fields, copy), copy.Initializer)
            : throw Refusals.Unsupported(copy, "use a constructor");
    }

    public Instance WithIdentity(Aggregate fields, IOperation at)
    {
        Slot self = storage.Declare("", fields.Class!);
        storage.Write(self, fields, at);
        return new Instance(self);
    }

    /// <summary>The override that an object made inside the method has, or null for any other receiver.</summary>
    public TSymbol? Dispatch<TSymbol>(TSymbol member, Place? receiver, IOperation? instance)
        where TSymbol : class, ISymbol
    {
        ITypeSymbol? exact = receiver is null
            ? null
            : storage.Load(receiver) switch
            {
                Instance made => made.Self.Type,
                Aggregate fields => fields.Class,
                _ => null,
            };
        if (exact is null || instance?.Syntax is Microsoft.CodeAnalysis.CSharp.Syntax.BaseExpressionSyntax)
        {
            return exact is null ? null : member;
        }

        return OverrideIn(exact, member);
    }

    public static TSymbol OverrideIn<TSymbol>(ITypeSymbol exact, TSymbol member)
        where TSymbol : class, ISymbol
    {
        ISymbol declared =
            member.ContainingType.TypeKind == TypeKind.Interface
                ? exact.FindImplementationForInterfaceMember(member) ?? member
                : member;
        for (ITypeSymbol? type = exact; type is not null; type = type.BaseType)
        {
            if (
                type.GetMembers(declared.Name).FirstOrDefault(candidate => Overrides(candidate, declared))
                is TSymbol found
            )
            {
                return found;
            }
        }

        return (TSymbol)declared;
    }

    private static bool Overrides(ISymbol candidate, ISymbol declared) =>
        ((ISymbol?)(candidate as IMethodSymbol)?.OverriddenMethod ?? (candidate as IPropertySymbol)?.OverriddenProperty)
            is { } overridden
        && (SymbolEqualityComparer.Default.Equals(overridden, declared) || Overrides(overridden, declared));

    private Value Finish(Instance made, IObjectOrCollectionInitializerOperation? initializer)
    {
        structs.RunInitializer(new Fixed(made), initializer);
        return context.Assumptions.MutableClasses.Contains(made.Self.Type.FullName()) ? made : storage.Load(made.Self);
    }

    private ScratchList ReadList(IObjectCreationOperation creation, ITypeSymbol type)
    {
        IOperation? source = creation
            .Arguments.Select(argument => argument.Value)
            .FirstOrDefault(value => context.KindOf(value) != Kind.Int);
        ScratchList list = source is null
            ? records.NewList(Types.ItemOf(type)!, creation)
            : queryResults.ToList(queries.Read(source), creation);
        structs.RunInitializer(new Fixed(list), creation.Initializer);
        return list;
    }
}
