using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads statements. A jump sets a flag, and what it would skip goes under a test of that flag. Each method returns the flags that it may set.</summary>
internal sealed class StatementReader(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    Conversions conversions,
    StructCopies copies,
    ExpressionReader expressions,
    QueryOrder order,
    PatternReader patterns,
    QueryReader queries,
    QueryResults queryResults,
    Storage storage
)
{
    private int loopDepth;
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
            case IForLoopOperation loop when LongCounter.Of(loop) is { } counter:
                return ReadForWithLongCounter(loop, counter);
            case IForLoopOperation loop:
                ReadStatements(loop.Before);
                return ReadLoop(
                    loop,
                    () => loop.Condition is null ? Graph.True : expressions.ReadNode(loop.Condition),
                    () => { },
                    () => ReadStatements(loop.AtLoopBottom)
                );
            case IWhileLoopOperation loop:
                return ReadWhile(loop);
            case IForEachLoopOperation loop:
                return order.Consume(() => ReadForEach(loop));
            default:
                throw Refusals.Unsupported(
                    operation,
                    "use if, switch, for, foreach, while, break, continue and return"
                );
        }
    }

    private Variable[] ReadStatements(IEnumerable<IOperation> statements)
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

    /// <summary>The counter is kept as an int, and widened wherever it is read.</summary>
    private Variable[] ReadForWithLongCounter(IForLoopOperation loop, LongCounter counter)
    {
        Variable narrow = blocks.NewVariable(
            counter.Local.Name,
            Graph.Code(Kind.Int, "", "(int){0}", expressions.ReadNode(counter.First))
        );
        storage.Symbols[counter.Local] = new Fixed(
            new Scalar(context.Code(counter.Local.Type, LongIntegers.Widening, Graph.Read(narrow)))
        );
        return ReadLoop(
            loop,
            () => expressions.ReadNode(loop.Condition!),
            () => { },
            () => blocks.Emit(new Assign(narrow, Graph.Offset(Graph.Read(narrow), counter.Step)))
        );
    }

    private Variable[] ReadWhile(IWhileLoopOperation loop)
    {
        if (loop.ConditionIsTop)
        {
            return ReadLoop(loop, () => expressions.ReadNode(loop.Condition!), () => { }, () => { });
        }

        // The test is read after the body, which may be the first to assign what it reads.
        Variable goesOn = blocks.NewVariable("goesOn", Graph.True);
        return ReadLoop(
            loop,
            () => Graph.Read(goesOn),
            () => { },
            () => blocks.Emit(new Assign(goesOn, expressions.ReadNode(loop.Condition!)))
        );
    }

    private Variable[] ReadForEach(IForEachLoopOperation loop)
    {
        IOperation collection = loop.Collection is IConversionOperation { IsImplicit: true } conversion
            ? conversion.Operand
            : loop.Collection;
        Value items = blocks.Snapshot(expressions.Read(collection));
        Query query = queries.AsQuery(items, collection);
        if (query.Yields == Yield.Any)
        {
            return ReadForEachStreamed(loop, query);
        }

        Sequence? stored = items is Query ? null : collections.AsSequence(items, collection);
        Node length = query.Length();
        Variable counter = blocks.NewVariable("k", Graph.Int(0));
        return ReadLoop(
            loop,
            () => Graph.Compare(Op.Less, Graph.Read(counter), length),
            () =>
                BindLoopVariable(
                    loop.LoopControlVariable,
                    stored?.At(Graph.Read(counter)) ?? TakeItem(loop, query, Graph.Read(counter)),
                    query.Element
                ),
            () => blocks.Emit(new Assign(counter, Graph.Offset(Graph.Read(counter), 1)))
        );
    }

    /// <summary>The query runs its own loops, so the body goes inside those.</summary>
    private Variable[] ReadForEachStreamed(IForEachLoopOperation loop, Query query)
    {
        Variable exit = context.Frame.Jumps[loop.ExitLabel] = blocks.NewVariable("left", Graph.False);
        Variable[] exits = [];
        void Take(Value item) =>
            exits = ReadLoopBody(
                loop,
                () => BindLoopVariable(loop.LoopControlVariable, new Fixed(item), query.Element),
                () => { }
            );
        bool mayLeave = loop
            .Body.DescendantsAndSelf()
            .Any(part => part is IReturnOperation or IBranchOperation { BranchKind: BranchKind.Break });
        queryResults.Run(query, new Sink(Take, mayLeave ? [exit, context.Frame.Returned!] : []), loop.Collection);
        return [.. exits.Except([exit])];
    }

    /// <summary>An index that yields nothing skips the body.</summary>
    private Slot TakeItem(IForEachLoopOperation loop, Query query, Node index)
    {
        Slot item = storage.Declare("", query.Element);
        Variable skipped = context.Frame.Jumps[loop.ContinueLabel];
        blocks.Emit(new Assign(skipped, Graph.True));
        void Take(Value value)
        {
            storage.Write(item, value, loop.Collection);
            blocks.Emit(new Assign(skipped, Graph.False));
        }

        query.Visit(index, new Sink(Take));
        if (query.Yields != Yield.One)
        {
            blocks.ContinueOnlyIf(blocks.NoneOf([skipped]));
        }

        return item;
    }

    private void BindLoopVariable(IOperation variable, Place item, ITypeSymbol itemType)
    {
        if (variable is not IVariableDeclaratorOperation { Symbol: var local })
        {
            storage.Deconstruct(variable, blocks.Snapshot(storage.Load(item)), itemType);
        }
        else if (local.IsRef)
        {
            storage.Symbols[local] = storage.Pin(item);
        }
        else
        {
            storage.Write(
                storage.Symbols[local] = storage.Declare(local.Name, local.Type),
                conversions.Convert(storage.Load(item), itemType, local.Type, variable),
                variable
            );
        }
    }

    private Variable[] ReadLoop(ILoopOperation loop, Func<Node> readCondition, Action enter, Action advance)
    {
        if (loopDepth >= Limits.LoopDepth)
        {
            throw Refusals.Refuse(Descriptors.TooLarge, loop, $"its loops nest more than {Limits.LoopDepth} deep");
        }

        Node condition = Graph.True;
        List<Statement> header = blocks.Capture(() => condition = readCondition());
        Variable exit = context.Frame.Jumps[loop.ExitLabel] = blocks.NewVariable("left", Graph.False);
        Variable[] exits = [];
        List<Statement> body = blocks.Capture(() => exits = ReadLoopBody(loop, enter, advance));
        if (exits.Length > 0)
        {
            // The test must not run, and perhaps throw, after a jump out of the loop.
            header = blocks.Capture(() =>
                condition = blocks.AndAlso(
                    blocks.NoneOf(exits),
                    () =>
                    {
                        blocks.EmitAll(header);
                        return condition;
                    }
                )
            );
        }

        blocks.Emit(
            new While(
                header,
                condition,
                body,
                ModelCatalog.Holds(loop.Syntax)
                    ? context.SiteOf(loop.Syntax)
                    : Site.Of(loop.Syntax.GetFirstToken().GetLocation())
            )
            {
                ReturnsResult = context.Frame.Depth == 1,
                BreakFlag = exits is [var only] && only == exit ? exit : null,
                ReturnFlag =
                    exits.Contains(context.Frame.Returned) && context.Frame.KeepsToItself
                        ? context.Frame.Returned
                        : null,
            }
        );
        return [.. exits.Except([exit])];
    }

    private Variable[] ReadLoopBody(ILoopOperation loop, Action enter, Action advance)
    {
        Variable skipped = context.Frame.Jumps[loop.ContinueLabel] = blocks.NewVariable("skipped", Graph.False);
        Variable[] exits = [];
        loopDepth++;
        try
        {
            blocks.EmitAll(
                blocks.Capture(() =>
                {
                    enter();
                    exits = [.. ReadStatement(loop.Body).Except([skipped])];
                })
            );
        }
        finally
        {
            loopDepth--;
        }

        // Stepping a counter once more after a return changes nothing, and leaves the loop a counted one.
        List<Statement> step = blocks.Capture(advance);
        bool isHarmless =
            context.Frame.KeepsToItself
            && Statement.Flatten(step).All(s => s is Assign { Value.Op: Op.Linear or Op.Variable });
        blocks.Emit(new If(blocks.NoneOf(isHarmless ? exits.Except([context.Frame.Returned!]) : exits), step, []));
        return exits;
    }
}
