using System.Globalization;
using System.Text.RegularExpressions;
using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>
/// Fields and arrays of the data that the method writes, as when it sets a model's parameters and asks for its error.
/// Each becomes a local, known by the path that leads to it from the objective. Kernels never write the original.
/// </summary>
internal sealed class WrittenData(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    MemberAccess members,
    ScratchArrays scratch
)
{
    private readonly List<Statement> prologue = [];
    private readonly Dictionary<string, Slot> slots = [];
    private readonly Dictionary<string, View> copies = [];
    private readonly Dictionary<Variable, IOperation> variables = [];

    /// <summary>The object that each variable holds, or null if that can change.</summary>
    private readonly Dictionary<Variable, Node?> origins = [];
    private readonly HashSet<Variable> followed = [];

    /// <summary>The objects whose members, and the arrays whose elements, could be one another.</summary>
    private readonly HashSet<(string Kind, Node Holder, bool IsWritten)> holders = [];
    private readonly List<IOperation> unreadCalls = [];
    private IOperation? reassignment;

    private Assumptions Assumptions => context.Assumptions;

    private Graph Graph => context.Graph;

    /// <summary>What the method writes, once it has been checked; null if nothing.</summary>
    public WrittenMemory? Memory { get; private set; }

    public void NoteAssignment(Variable target, Node value, IOperation? at)
    {
        if (target.Kind == Kind.Other)
        {
            Node? origin = OriginOf(value, isFollowing: false);
            bool hasChanged = origins.TryGetValue(target, out Node? earlier) && earlier != origin;
            origins[target] = hasChanged ? null : origin;
            reassignment ??= hasChanged && followed.Contains(target) ? at : null;
        }
    }

    public bool IsOwner(Node node) => OriginOf(node, isFollowing: false)?.Text == ReadingContext.OwnerName;

    public void NoteVariable(Variable variable, IOperation firstUse) => variables[variable] = firstUse;

    /// <summary>Notes a call that runs the user's own code, which would see the fields as they were.</summary>
    public void NoteUnreadCall(IOperation at) => unreadCalls.Add(at);

    /// <summary>A member of the data: its local if it is written, and else its value.</summary>
    public Place Locate(Node? holder, ISymbol member, Func<Node> read, IOperation at)
    {
        string name = member.OriginalDefinition.ToDisplayString();
        string? path = PathOf(holder, member, isFollowing: Assumptions.WrittenMembers.Contains(name));
        if (Assumptions.WrittenMembers.Contains(name))
        {
            bool isWritten = Assumptions.WrittenPaths.Contains(
                path
                    ?? throw Refusals.Impure(at, "is written, and here belongs to an object that is chosen at run time")
            );
            if (holder is not null && member.ContainingType.IsReferenceType)
            {
                holders.Add((name, OriginOf(holder, isFollowing: true)!, isWritten));
            }

            if (isWritten)
            {
                return slots.TryGetValue(path, out Slot? slot)
                    ? slot
                    : slots[path] = new Slot(member.Name, context.Resolve(Types.TypeOf(member)), prologue)
                    {
                        WrittenData = at,
                    };
            }
        }

        bool canWrite =
            path is not null
            && Assumptions.UsesModels
            && (holder is null || IsOwner(holder) || member.ContainingType.IsReferenceType);
        return new Fixed(Wrap(read(), Types.TypeOf(member)))
        {
            Unfix = () => canWrite && Assumptions.WrittenMembers.Add(name) | Assumptions.WrittenPaths.Add(path!),
        };
    }

    /// <summary>Data as the reader holds it. An array that is written is a copy.</summary>
    public Value Wrap(Node node, ITypeSymbol type)
    {
        if (
            Assumptions.WrittenArrays.Count == 0
            || Types.ElementOf(type) is null
            || OriginOf(node, isFollowing: true) is not { } array
        )
        {
            return members.Wrap(node, type);
        }

        bool isWritten = Assumptions.WrittenArrays.Contains(Spell(array));
        if (type.IsReferenceType)
        {
            holders.Add((type.FullName(), array, isWritten));
        }

        if (isWritten && !copies.ContainsKey(Spell(array)))
        {
            prologue.AddRange(
                blocks.Capture(() =>
                    copies[Spell(array)] = scratch.CopyOf(collections.ViewOf(array, type), context.EntryBody)
                )
            );
        }

        return isWritten ? copies[Spell(array)] : members.Wrap(node, type);
    }

    /// <summary>Assumes that an array of the data is written, and tells whether that is news.</summary>
    public bool TryUnfix(View view) =>
        Assumptions.UsesModels
        && view.IsData
        && context.KindOf(view.Element) != Kind.Other
        && OriginOf(view.Array[0], isFollowing: false) is { } array
        && Assumptions.WrittenArrays.Add(Spell(array));

    public IEnumerable<Statement> Prologue() =>
        prologue.Concat(
            from written in holders
            from other in holders
            where written.IsWritten && written.Kind == other.Kind && written.Holder != other.Holder
            let names = Types.Literal(
                $"{Describe(written.Holder)} and {Describe(other.Holder)}",
                context.Compilation.ObjectType
            )
            select new Perform(
                Graph.Call(
                    Kind.Effect,
                    "",
                    $"Hpc::Data.RequireDistinct({{0}}, {{1}}, {Types.Verbatim(names)})",
                    written.Holder,
                    other.Holder
                ),
                Site.Of(context.EntryBody.Syntax)
            )
        );

    /// <summary>What would make the value depend on earlier calls. A counter that nothing reads does not.</summary>
    public IEnumerable<Finding> Check(Procedure procedure)
    {
        if (slots.Count + copies.Count == 0)
        {
            return [];
        }

        Procedure live = DeadCode.Remove(procedure);
        Memory = DescribeMemory(live);
        IEnumerable<RefusalException> faults = ReadBeforeWritten
            .Find(live, variables.Keys)
            .Select(variable => Refusals.Impure(variables[variable], "may be read before it is written"))
            .Concat(FindAccumulatedArrays(live));
        if (copies.Count > 0 || variables.Keys.Any(variable => variable.Kind != Kind.Int))
        {
            faults = faults.Concat(
                unreadCalls.Select(call =>
                    Refusals.Impure(call, "cannot be inlined, and may read a field that the method writes")
                )
            );
        }

        return faults
            .Concat(
                reassignment is null
                    ? []
                    : [Refusals.Impure(reassignment, "changes which object a field is written to")]
            )
            .Select(fault => fault.Finding);
    }

    /// <summary>Which elements of an array are read, and what else shares them, is known only at run time.</summary>
    private WrittenMemory DescribeMemory(Procedure procedure)
    {
        IEnumerable<Node> expressions = Statement.Flatten(procedure.Body).SelectMany(s => s.Expressions);
        bool runsOtherCode = Walk.Reachable([.. expressions, .. procedure.Results])
            .Any(node => node is { Op: Op.Call, Kind: not Kind.Effect } or { Op: Op.Static, Args.Length: > 0 });
        string names = string.Join(", ", copies.Keys.Concat(slots.Keys).Select(path => $"'{Describe(path)}'"));
        IEnumerable<string> objects = holders
            .Where(holder => holder.IsWritten)
            .Select(holder => Spell(holder.Holder))
            .Concat(copies.Keys);
        bool isOwnerAnObject = context.Owner.IsReferenceType && !context.Frame.Method.IsStatic;
        return new WrittenMemory(
            Types.Literal(names, context.Compilation.ObjectType),
            isOwnerAnObject ? ReadingContext.OwnerName : objects.FirstOrDefault() ?? "null",
            MayBeReadUnseen: copies.Count > 0 || runsOtherCode
        );
    }

    private IEnumerable<RefusalException> FindAccumulatedArrays(Procedure procedure)
    {
        ScratchUse use = new(procedure);
        return copies
            .Where(copy => use.OnlyAccumulates(copy.Value.Offset.Variable!))
            .Select(copy => new RefusalException(
                new Finding(
                    Descriptors.WritesState,
                    use.StoresTo(copy.Value.Offset.Variable!).Last().Site,
                    $"'{Describe(copy.Key)}' is added to, but never set"
                )
            ));
    }

    private static string Spell(Node origin) =>
        string.Format(
            CultureInfo.InvariantCulture,
            origin.Text,
            [.. origin.Args.Take(origin.Args.Length - (origin.HasGuard ? 1 : 0)).Select(Spell)]
        );

    private static string Describe(Node origin) => Describe(Spell(origin));

    /// <summary>A path as the user would spell it, with no casts and no accessors.</summary>
    private static string Describe(string path) =>
        Regex.Replace(path, @"\(global::[^()]*\)|[()]|global::|HpcCG_", "").Replace("owner.", "");

    private string? PathOf(Node? holder, ISymbol member, bool isFollowing) =>
        holder is null ? member.ToDisplayString()
        : OriginOf(holder, isFollowing) is { } origin ? $"{Spell(origin)}.{member.Name}"
        : null;

    /// <summary>The same object as a chain of members from the objective or from a static, or null.</summary>
    private Node? OriginOf(Node node, bool isFollowing)
    {
        if (node.Op == Op.Variable)
        {
            followed.UnionWith(isFollowing ? [node.Variable!] : []);
            return origins.TryGetValue(node.Variable!, out Node? origin) ? origin : null;
        }

        return node is not { Op: Op.Code or Op.Member or Op.Static, Kind: Kind.Other } ? null
            : node.Args.Length == 0 ? node
            : node.Args.Length == (node.HasGuard ? 2 : 1) && OriginOf(node[0], isFollowing) is { } holder
                ? node.Text == $"({node.TypeName}){{0}}" ? holder
                    : Graph.With(node, [holder, .. node.Args.Skip(1)])
            : null;
    }
}
