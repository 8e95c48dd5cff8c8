using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Creating structs, which then live as their fields.
internal sealed partial class MethodReader
{
    private Value ReadCreation(IObjectCreationOperation creation)
    {
        ITypeSymbol type = Resolve(creation.Type);
        if (type.IsReferenceType)
        {
            throw Unsupported(creation, "create objects before the solve, and use structs, tuples and arrays inside the method");
        }

        if (type.IsSpan() && creation.Arguments is [{ Value.Type: IArrayTypeSymbol } array, ..])
        {
            var whole = (View)Snapshot(ReadView(array.Value));
            return creation.Arguments is [_, var start, var length] ? Slice(whole, Snapshot(ReadNode(start.Value)), ReadNode(length.Value)) : whole;
        }

        Place[] arguments = ReadArguments(creation.Arguments);
        IMethodSymbol constructor = creation.Constructor!;
        Value value = constructor.IsImplicitlyDeclared && arguments.Length == 0 ? DefaultOf(type)
            : type.IsTupleType ? new Aggregate([.. arguments.Select(Load)])
            : Types.IsAggregate(type) ? Construct(constructor, type, arguments, creation)
            : CallForeign(constructor, null, arguments, creation, null);
        return Initialize(value, creation.Initializer, creation);
    }

    private Value Construct(IMethodSymbol constructor, ITypeSymbol type, Place[] arguments, IOperation at)
    {
        Slot self = Declare("", type);
        self.Fields = FieldSlots(self, Types.StorageOf(type).Length);
        foreach (Slot field in self.Fields.Where(field => Types.KindOf(field.Type) != Kind.Other))
        {
            Write(field, DefaultOf(field.Type), at);
        }

        RunConstructor(constructor, self, arguments, at);
        return Load(self);
    }

    private void RunConstructor(IMethodSymbol constructor, Place self, Place[] arguments, IOperation at) =>
        Inline(new Closure(constructor, Types.IsPrimaryConstructor(constructor) ? at : BodyOf(constructor) ?? throw Refuse(Descriptors.NoSource, at), self), arguments, at);

    /// <summary>What a constructor does before its body: call another, or capture parameters and run initialisers.</summary>
    private void InitializeFields(IMethodSymbol constructor, IOperation at)
    {
        if (BodyOf(constructor)?.Parent is IConstructorBodyOperation { Initializer: IExpressionStatementOperation { Operation: IInvocationOperation chained } } &&
            !chained.TargetMethod.IsImplicitlyDeclared)
        {
            RunConstructor(chained.TargetMethod, frame.This!, ReadArguments(chained.Arguments), chained);
            return;
        }

        foreach (ISymbol field in Types.StorageOf(constructor.ContainingType))
        {
            Value? value = field.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellation) switch
            {
                ParameterSyntax => Load(places[ParametersOf(constructor).First(parameter => parameter.Name == field.Name)]),
                VariableDeclaratorSyntax { Initializer: { } initial } => Read(((ISymbolInitializerOperation)OperationOf(initial)!).Value),
                PropertyDeclarationSyntax { Initializer: { } initial } => Read(((ISymbolInitializerOperation)OperationOf(initial)!).Value),
                _ => null,
            };
            if (value is not null)
            {
                Write(LocateMember(frame.This, field, at), value, at);
            }
        }
    }

    private Value Initialize(Value value, IObjectOrCollectionInitializerOperation? initializer, IOperation at)
    {
        if (initializer is null)
        {
            return value;
        }

        (Place? outer, Slot target) = (frame.Initialized, Declare("", at.Type!));
        Write(target, value, at);
        frame.Initialized = target;
        initializer.Initializers.ToList().ForEach(assignment => Read(assignment));
        frame.Initialized = outer;
        return Load(target);
    }
}
