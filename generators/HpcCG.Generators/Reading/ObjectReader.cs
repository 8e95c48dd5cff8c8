using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Creates objects. One that never changes lives as its fields, as a struct does; any other keeps its identity.</summary>
internal sealed class ObjectReader(MethodReader reader)
{
    private ReadingContext Context => reader.Context;
    private Storage Storage => reader.Storage;

    public Value ReadCreation(IObjectCreationOperation creation, ITypeSymbol type)
    {
        if (type.Is("System.Collections.Generic.List`1"))
        {
            return ReadList(creation, type);
        }

        if (!Types.IsReadableClass(type))
        {
            return reader.Models.TryInvoke(
                    creation.Constructor!,
                    null,
                    reader.Inliner.ReadArguments(creation.Arguments),
                    creation
                )
                ?? throw Refusals.Unsupported(
                    creation,
                    "only lists, and classes with source in this project, can be made inside the method; make it before the solve"
                );
        }

        Place[] arguments = reader.Inliner.ReadArguments(creation.Arguments);
        Instance made = new(reader.Structs.NewFields(type, creation));
        reader.Structs.RunConstructor(creation.Constructor!, new Fixed(made), arguments, creation);
        return Finish(made, creation.Initializer);
    }

    public Value ReadAnonymous(IAnonymousObjectCreationOperation creation) =>
        new Aggregate(
            reader.Blocks.InOrder([
                .. creation.Initializers.Select(member =>
                    member is ISimpleAssignmentOperation assignment ? assignment.Value : member
                ),
            ])
        )
        {
            Class = Context.Resolve(creation.Type),
        };

    public Value ReadWith(IWithOperation copy)
    {
        Value original = reader.Expressions.Read(copy.Operand);
        original = original switch
        {
            Instance instance => Storage.Load(instance.Self),
            Scalar data when Storage.CanCopyFields(Context.Resolve(copy.Type)) => Storage.TakeApart(
                reader.Blocks.Snapshot(data.Node),
                Context.Resolve(copy.Type),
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
        Slot self = Storage.Declare("", fields.Class!);
        Storage.Write(self, fields, at);
        return new Instance(self);
    }

    /// <summary>The override that an object made inside the method has, or null for any other receiver.</summary>
    public TSymbol? Dispatch<TSymbol>(TSymbol member, Place? receiver, IOperation? instance)
        where TSymbol : class, ISymbol
    {
        ITypeSymbol? exact = receiver is null
            ? null
            : Storage.Load(receiver) switch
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
        reader.Structs.RunInitializer(new Fixed(made), initializer);
        return Context.Assumptions.MutableClasses.Contains(made.Self.Type.FullName()) ? made : Storage.Load(made.Self);
    }

    private ScratchList ReadList(IObjectCreationOperation creation, ITypeSymbol type)
    {
        IOperation? source = creation
            .Arguments.Select(argument => argument.Value)
            .FirstOrDefault(value => Context.KindOf(value) != Kind.Int);
        ScratchList list = source is null
            ? reader.Records.NewList(Types.ItemOf(type)!, creation)
            : reader.QueryResults.ToList(reader.Queries.Read(source), creation);
        reader.Structs.RunInitializer(new Fixed(list), creation.Initializer);
        return list;
    }
}
