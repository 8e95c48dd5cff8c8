using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads statements. A jump sets a flag, and what it would skip goes under a test of that flag. Each method returns the flags that it may set.</summary>
internal sealed class StatementReader(
    ReadingContext context,
    BlockBuilder blocks,
    StructCopies copies,
    ExpressionReader expressions,
    LoopReader loops,
    QueryOrder order,
    PatternReader patterns,
    Storage storage
)
{
    private readonly HashSet<ISymbol> refusedLocals = new(SymbolEqualityComparer.Default);

    private Graph Graph => context.Graph;

    public Variable[] ReadStatement(IOperation? operation)
    {
        if (operation is null or IEmptyOperation or ILocalFunctionOperation)
        {
            return [];
        }

        context.Count(operation);
        switch (operation)
        {
            case IBlockOperation inner:
                return ReadStatements(inner.Operations);
            case IVariableDeclarationGroupOperation group:
                foreach (var declarator in group.Declarations.SelectMany(declaration => declaration.Declarators))
                {
                    DeclareLocal(declarator);
                }

                return [];
            case IExpressionStatementOperation statement:
                expressions.Read(statement.Operation);
                return [];
            case IConditionalOperation conditional:
                return ReadIf(
                    expressions.ReadNode(conditional.Condition),
                    () => ReadStatement(conditional.WhenTrue),
                    () => ReadStatement(conditional.WhenFalse)
                );
            case IReturnOperation { Kind: OperationKind.Return } jump:
                return ReadReturn(jump);
            case IBranchOperation jump when context.Frame.Jumps.TryGetValue(jump.Target, out Variable? flag):
                blocks.Emit(new Assign(flag, Graph.True));
                return [flag];
            case IThrowOperation:
                blocks.Emit(new Representation.Throw());
                return [];
            case ITryOperation attempt when context.Assumptions.GoesFurther && !CanBeCalled(context.Frame.Method):
                return ReadTry(attempt);
            case ISwitchOperation choice:
                return ReadSwitch(choice);
            case IForLoopOperation loop:
                return loops.ReadFor(loop);
            case IWhileLoopOperation loop:
                return loops.ReadWhile(loop);
            case IForEachLoopOperation loop:
                return order.Consume(() => loops.ReadForEach(loop));
            default:
                throw Refusals.Unsupported(
                    operation,
                    "use if, switch, for, foreach, while, break, continue and return"
                );
        }
    }

    public Variable[] ReadStatements(IEnumerable<IOperation> statements)
    {
        List<Variable> flags = [];
        blocks.EmitAll(
            blocks.Capture(() =>
            {
                foreach (IOperation statement in statements)
                {
                    Variable[] set = ReadOrNoteRefusal(statement);
                    if (set.Length > 0)
                    {
                        blocks.ContinueOnlyIf(blocks.NoneOf(set));
                        flags.AddRange(set);
                    }
                }
            })
        );

        return [.. flags.Distinct()];
    }

    /// <summary>A helper's refusal goes to its caller, which may still be able to call it.</summary>
    private Variable[] ReadOrNoteRefusal(IOperation statement)
    {
        bool isEntry = context.Frame.Depth == 1 && context.Assumptions.UsesModels;
        if (!isEntry)
        {
            return ReadStatement(statement);
        }

        ILocalSymbol[] used = [.. statement.Descendants().OfType<ILocalReferenceOperation>().Select(use => use.Local)];
        try
        {
            // A use of an object whose declaration was refused is no further fault.
            if (!used.Any(refusedLocals.Contains))
            {
                return ReadStatement(statement);
            }
        }
        catch (RefusalException refusal) when (refusal.Finding.Descriptor.Id != Descriptors.TooLarge.Id)
        {
            context.Refusals.AddRange(refusal.Findings);
        }

        IEnumerable<ILocalSymbol> declared = statement
            .Descendants()
            .OfType<IVariableDeclaratorOperation>()
            .Select(declarator => declarator.Symbol);
        refusedLocals.UnionWith(declared.Where(local => context.KindOf(local.Type) == Kind.Other));
        refusedLocals.UnionWith(used.Concat(declared).Where(local => !storage.Symbols.ContainsKey(local)));
        return [];
    }

    private Variable[] ReadIf(Node condition, Func<Variable[]> then, Func<Variable[]> otherwise)
    {
        List<Variable> flags = [];
        blocks.Branch(condition, () => flags.AddRange(then()), () => flags.AddRange(otherwise()));
        return [.. flags.Distinct()];
    }

    private void DeclareLocal(IVariableDeclaratorOperation declarator)
    {
        ILocalSymbol local = declarator.Symbol;
        IOperation? initial = declarator.GetVariableInitializer()?.Value;
        if (local.IsRef)
        {
            storage.Symbols[local] = copies.LocateReferent(initial!);
            return;
        }

        Slot slot = storage.Declare(local.Name, local.Type);
        storage.Symbols[local] = slot;
        if (initial is not null)
        {
            storage.Write(slot, expressions.Read(initial), initial);
        }
    }

    private Variable[] ReadReturn(IReturnOperation jump)
    {
        if (jump.ReturnedValue is { } value)
        {
            storage.Write(context.Frame.Result!, expressions.Read(value), value);
        }

        blocks.Emit(new Assign(context.Frame.Returned!, Graph.True));
        return [context.Frame.Returned!];
    }

    /// <summary>A helper that takes only numbers is called as it is written, and so its handlers run.</summary>
    private bool CanBeCalled(IMethodSymbol method) =>
        method.MethodKind == MethodKind.Ordinary
        && method.Parameters.All(parameter => context.KindOf(parameter.Type) != Kind.Other);

    /// <summary>A handler is never read. Where the body would throw, the kernels give up, and the user's own method gives the value.</summary>
    private Variable[] ReadTry(ITryOperation attempt)
    {
        context.CatchesExceptions |= !attempt.Catches.IsEmpty;
        Variable[] exits = ReadStatement(attempt.Body);
        ReadStatement(attempt.Finally);
        return exits;
    }

    private Variable[] ReadSwitch(ISwitchOperation choice)
    {
        Value subject = blocks.Snapshot(expressions.Read(choice.Value));
        Variable exit = context.Frame.Jumps[choice.ExitLabel] = blocks.NewVariable("left", Graph.False);
        ISwitchCaseOperation[] cases =
        [
            .. choice.Cases.OrderBy(section => section.Clauses.Any(clause => clause is IDefaultCaseClauseOperation)),
        ];
        return [.. ReadFrom(0).Except([exit])];

        Variable[] ReadFrom(int k) =>
            k == cases.Length
                ? []
                : ReadIf(
                    cases[k]
                        .Clauses.Aggregate(
                            Graph.False,
                            (earlier, clause) => blocks.OrElse(earlier, () => patterns.Matches(clause, subject))
                        ),
                    () => ReadStatements(cases[k].Body),
                    () => ReadFrom(k + 1)
                );
    }
}
