using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Makes a record of parameters from x, as if the method began by constructing it.</summary>
internal sealed class ParameterReader(
    ReadingContext context,
    CollectionReader collections,
    MemberAccess members,
    SourceBodies sources,
    Storage storage,
    StructReader structs
)
{
    public Value Read(ParameterRecord record, View x)
    {
        IOperation at = context.EntryBody;
        bool isClass = record.Type.IsReferenceType;
        if (isClass && !context.Assumptions.UsesModels)
        {
            throw Refusals.Unsupported(at, "only a later reading makes objects");
        }

        Value[] numbers =
        [
            .. record.Members.Select((_, i) => storage.Load(collections.ElementAt(x, context.Graph.Int(i)))),
        ];
        int arguments = record.Constructor.Parameters.Length;
        Slot fields = structs.NewFields(record.Type, at);
        Place self = isClass ? new Fixed(new Instance(fields)) : fields;
        if (isClass || !record.Constructor.IsImplicitlyDeclared)
        {
            structs.RunConstructor(
                record.Constructor,
                self,
                [.. numbers.Take(arguments).Select(n => new Fixed(n))],
                at
            );
        }

        foreach ((ISymbol member, Value number) in record.Settable.Zip(numbers.Skip(arguments), (m, n) => (m, n)))
        {
            storage.Write(members.LocateMember(self, Stored(member, at), at), number, at);
        }

        bool isMutable = isClass && context.Assumptions.MutableClasses.Contains(record.Type.FullName());
        return storage.Load(isMutable ? self : fields);
    }

    private ISymbol Stored(ISymbol member, IOperation at) =>
        Types.StorageIndex(member.ContainingType, member) < 0
        || (member is IPropertySymbol { SetMethod: { } setter } && sources.BodyOf(setter) is not null)
            ? throw Refusals.Unsupported(
                at,
                $"the parameter '{member.Name}' has a setter with code; make it an automatic property"
            )
            : member;
}
