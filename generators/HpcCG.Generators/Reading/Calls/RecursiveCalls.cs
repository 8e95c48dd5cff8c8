using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Reads a helper that calls itself, directly or through others, and takes more than numbers and data.</summary>
internal sealed class RecursiveCalls(
    ReadingContext context,
    BlockBuilder blocks,
    Inliner inliner,
    RecordArrays records,
    Storage storage
)
{
    private readonly Dictionary<IMethodSymbol, Helper> open = new(SymbolEqualityComparer.Default);

    private Graph Graph => context.Graph;

    /// <summary>A helper that is being read. All its calls share the parameters, and the place of the last result.</summary>
    private sealed record Helper(Closure Target, Place[] Parameters, Slot LastResult)
    {
        public List<Recur> Calls { get; } = [];
    }

    public bool IsOpen(IMethodSymbol method) => open.ContainsKey(method.OriginalDefinition);

    /// <summary>The outermost call.</summary>
    public Value Read(Closure target, Place[] arguments, IOperation at)
    {
        IMethodSymbol method = target.Method;
        Slot lastResult = storage.Declare("", method.ReturnType);
        storage.Write(lastResult, method.ReturnsVoid ? new Nothing() : records.Empty(lastResult.Type), at);
        int firstOwn = Graph.NewVariable("", Kind.Int).Id;
        Helper helper = new(
            Share(target, at),
            [
                .. method.Parameters.Select(p =>
                    p.RefKind is RefKind.None or RefKind.In
                        ? Hold(p.Name, p.Type, arguments[p.Ordinal], at)
                        : arguments[p.Ordinal]
                ),
            ],
            lastResult
        );
        Value result = new Nothing();
        open[method.OriginalDefinition] = helper;
        try
        {
            List<Statement> body = blocks.Capture(() => result = inliner.Enter(helper.Target, helper.Parameters, at));

            // The helper's variables outlive a round of the loop.
            IEnumerable<Variable> own = Statement
                .Assigned(body)
                .Except(Statement.Assigned(helper.Calls))
                .Where(variable => variable.Id >= firstOwn);
            blocks.EmitAll(
                own.Select(variable => new Assign(variable, Graph.Default(variable.Kind, variable.TypeName)))
            );
            Recursion recursion = new(
                Graph,
                body,
                helper.Calls,
                Kept(body, helper, firstOwn, at),
                records.NewListNumber(),
                context.SiteOf(at.Syntax)
            );
            blocks.EmitAll(recursion.AsLoop(blocks.Capture(() => storage.Write(lastResult, result, at))));
            return result;
        }
        finally
        {
            open.Remove(method.OriginalDefinition);
        }
    }

    /// <summary>A call from inside the helper.</summary>
    public Value ReadInner(Closure target, Place[] arguments, IOperation at)
    {
        Helper helper = open[target.Method.OriginalDefinition];
        (Place Parameter, Place Argument)[] pairs =
        [
            .. helper
                .Parameters.Append(helper.Target.Receiver)
                .Zip(arguments.Append(target.Receiver), (p, a) => (p!, a!))
                .Where(pair => pair.Item1 != pair.Item2),
        ];
        bool IsByReference(Place parameter) =>
            target.Method.Parameters.Any(p =>
                p.RefKind is RefKind.Ref or RefKind.Out && helper.Parameters[p.Ordinal] == parameter
            );
        if (pairs.Any(pair => pair.Parameter is not Slot || IsByReference(pair.Parameter)))
        {
            throw Refusals.Refuse(Descriptors.Recursion, at, target.Method.Name);
        }

        Value[] values = [.. pairs.Select(pair => blocks.Snapshot(storage.Load(pair.Argument)))];
        Recur call = new(
            blocks.Capture(() =>
                pairs
                    .Zip(values, (pair, value) => (pair.Parameter, value))
                    .ToList()
                    .ForEach(write => storage.Write(write.Parameter, write.value, at))
            )
        );
        helper.Calls.Add(call);
        blocks.Emit(call);
        return target.Method.ReturnsVoid ? new Nothing() : blocks.Snapshot(storage.Load(helper.LastResult));
    }

    /// <summary>A node of a tree is the receiver of its own call. The objective itself is that of all.</summary>
    private Closure Share(Closure target, IOperation at) =>
        target is { Receiver: { } receiver, Method: { IsStatic: false, ContainingType.IsReferenceType: true } }
        && storage.Load(receiver) is Scalar { Node.IsOwner: false }
            ? target with
            {
                Receiver = Hold("self", target.Method.ContainingType, receiver, at),
            }
            : target;

    private Slot Hold(string name, ITypeSymbol type, Place argument, IOperation at)
    {
        Slot slot = storage.Declare(name, type);
        storage.Write(slot, storage.Load(argument), at);
        return slot;
    }

    /// <summary>The helper's own variables that a call could change and that are read after one.</summary>
    private static Variable[] Kept(List<Statement> body, Helper helper, int firstOwn, IOperation at)
    {
        List<Statement> all = [.. Statement.Flatten(body)];
        ILookup<Variable, Node> values = all.OfType<Assign>()
            .Where(assign => assign is not Declare)
            .ToLookup(assign => assign.Target, assign => assign.Value);
        HashSet<Variable> parameters = [.. Statement.Assigned(helper.Calls)];
        bool IsPassedOn(Variable variable)
        {
            HashSet<Variable> copied = Walk.Closure(
                [variable],
                v => values[v].Select(value => value.Variable).OfType<Variable>()
            );
            return copied.All(v => v.Id >= firstOwn && values[v].All(value => value.Op == Op.Variable))
                && copied.Count(v => parameters.Contains(v) || !values[v].Any()) == 1;
        }

        // In a loop, what stands before a call also runs after it.
        bool Reaches(Statement statement) =>
            statement is Recur or While && Statement.Flatten([statement]).Intersect(helper.Calls).Any();
        IEnumerable<Statement> after = all.SkipWhile(s => !Reaches(s))
            .Except(helper.Calls.SelectMany(call => Statement.Flatten(call.Children)));
        IEnumerable<Statement> before = all.Take(all.FindLastIndex(Reaches)).Where(s => s is Assign or While);
        Variable[] kept =
        [
            .. after
                .SelectMany(s => s.Expressions)
                .SelectMany(Walk.Variables)
                .Intersect(Statement.Assigned(before).Concat(parameters))
                .Where(v => v.Id >= firstOwn && !IsPassedOn(v)),
        ];
        return kept.Any(variable => variable.TypeName.StartsWith(Node.StackOnlyMarker, StringComparison.Ordinal))
            ? throw Refusals.Refuse(Descriptors.Recursion, at, helper.Target.Method.Name)
            : kept;
    }
}
