using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads statements. A jump sets a flag, and what it would skip goes under a test of that flag. Each method returns the flags that it may set.</summary>
internal sealed class StatementReader(MethodReader reader)
{
    private int loopDepth;
    private readonly HashSet<ISymbol> refusedLocals = new(SymbolEqualityComparer.Default);

    private BlockBuilder Blocks => reader.Blocks;
    private CollectionReader Collections => reader.Collections;
    private Conversions Conversions => reader.Conversions;
    private ExpressionReader Expressions => reader.Expressions;
    private Graph Graph => reader.Context.Graph;
    private PatternReader Patterns => reader.Patterns;
    private ReadingContext Context => reader.Context;
    private Storage Storage => reader.Storage;
    private StructCopies Copies => reader.Copies;

    public Variable[] ReadStatement(IOperation? operation)
    {
        if (operation is null or IEmptyOperation or ILocalFunctionOperation)
        {
            return [];
        }

        Context.Count(operation);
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
                Expressions.Read(statement.Operation);
                return [];
            case IConditionalOperation conditional:
                return ReadIf(
                    Expressions.ReadNode(conditional.Condition),
                    () => ReadStatement(conditional.WhenTrue),
                    () => ReadStatement(conditional.WhenFalse)
                );
            case IReturnOperation { Kind: OperationKind.Return } jump:
                return ReadReturn(jump);
            case IBranchOperation jump when Context.Frame.Jumps.TryGetValue(jump.Target, out Variable? flag):
                Blocks.Emit(new Assign(flag, Graph.True));
                return [flag];
            case IThrowOperation:
                Blocks.Emit(new Model.Throw());
                return [];
            case ISwitchOperation choice:
                return ReadSwitch(choice);
            case IForLoopOperation loop when LongCounter.Of(loop) is { } counter:
                return ReadForWithLongCounter(loop, counter);
            case IForLoopOperation loop:
                ReadStatements(loop.Before);
                return ReadLoop(
                    loop,
                    () => loop.Condition is null ? Graph.True : Expressions.ReadNode(loop.Condition),
                    () => { },
                    () => ReadStatements(loop.AtLoopBottom)
                );
            case IWhileLoopOperation loop:
                return ReadWhile(loop);
            case IForEachLoopOperation loop:
                return reader.Order.Consume(() => ReadForEach(loop));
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
        Blocks.EmitAll(
            Blocks.Capture(() =>
            {
                foreach (IOperation statement in statements)
                {
                    Variable[] set = ReadOrNoteRefusal(statement);
                    if (set.Length > 0)
                    {
                        Blocks.ContinueOnlyIf(Blocks.NoneOf(set));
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
        bool isEntry = Context.Frame.Depth == 1 && Context.Assumptions.UsesModels;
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
            Context.Refusals.AddRange(refusal.Findings);
        }

        IEnumerable<ILocalSymbol> declared = statement
            .Descendants()
            .OfType<IVariableDeclaratorOperation>()
            .Select(declarator => declarator.Symbol);
        refusedLocals.UnionWith(declared.Where(local => Context.KindOf(local.Type) == Kind.Other));
        refusedLocals.UnionWith(used.Concat(declared).Where(local => !Storage.Symbols.ContainsKey(local)));
        return [];
    }

    private Variable[] ReadIf(Node condition, Func<Variable[]> then, Func<Variable[]> otherwise)
    {
        List<Variable> flags = [];
        Blocks.Branch(condition, () => flags.AddRange(then()), () => flags.AddRange(otherwise()));
        return [.. flags.Distinct()];
    }

    private void DeclareLocal(IVariableDeclaratorOperation declarator)
    {
        ILocalSymbol local = declarator.Symbol;
        IOperation? initial = declarator.GetVariableInitializer()?.Value;
        if (local.IsRef)
        {
            Storage.Symbols[local] = Copies.LocateReferent(initial!);
            return;
        }

        Slot slot = Storage.Declare(local.Name, local.Type);
        Storage.Symbols[local] = slot;
        if (initial is not null)
        {
            Storage.Write(slot, Expressions.Read(initial), initial);
        }
    }

    private Variable[] ReadReturn(IReturnOperation jump)
    {
        if (jump.ReturnedValue is { } value)
        {
            Storage.Write(Context.Frame.Result!, Expressions.Read(value), value);
        }

        Blocks.Emit(new Assign(Context.Frame.Returned!, Graph.True));
        return [Context.Frame.Returned!];
    }

    private Variable[] ReadSwitch(ISwitchOperation choice)
    {
        Value subject = Blocks.Snapshot(Expressions.Read(choice.Value));
        Variable exit = Context.Frame.Jumps[choice.ExitLabel] = Blocks.NewVariable("left", Graph.False);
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
                            (earlier, clause) => Blocks.OrElse(earlier, () => Patterns.Matches(clause, subject))
                        ),
                    () => ReadStatements(cases[k].Body),
                    () => ReadFrom(k + 1)
                );
    }

    /// <summary>The counter is kept as an int, and widened wherever it is read.</summary>
    private Variable[] ReadForWithLongCounter(IForLoopOperation loop, LongCounter counter)
    {
        Variable narrow = Blocks.NewVariable(
            counter.Local.Name,
            Graph.Code(Kind.Int, "", "(int){0}", Expressions.ReadNode(counter.First))
        );
        Storage.Symbols[counter.Local] = new Fixed(
            new Scalar(Context.Code(counter.Local.Type, LongIntegers.Widening, Graph.Read(narrow)))
        );
        return ReadLoop(
            loop,
            () => Expressions.ReadNode(loop.Condition!),
            () => { },
            () => Blocks.Emit(new Assign(narrow, Graph.Offset(Graph.Read(narrow), counter.Step)))
        );
    }

    private Variable[] ReadWhile(IWhileLoopOperation loop)
    {
        if (loop.ConditionIsTop)
        {
            return ReadLoop(loop, () => Expressions.ReadNode(loop.Condition!), () => { }, () => { });
        }

        // The test is read after the body, which may be the first to assign what it reads.
        Variable goesOn = Blocks.NewVariable("goesOn", Graph.True);
        return ReadLoop(loop, () => Graph.Read(goesOn), () => { }, () => Blocks.Emit(new Assign(goesOn, Expressions.ReadNode(loop.Condition!))));
    }

    private Variable[] ReadForEach(IForEachLoopOperation loop)
    {
        IOperation collection = loop.Collection is IConversionOperation { IsImplicit: true } conversion
            ? conversion.Operand
            : loop.Collection;
        Value items = Blocks.Snapshot(Expressions.Read(collection));
        Query query = reader.Queries.AsQuery(items, collection);
        if (query.Yields == Yield.Any)
        {
            return ReadForEachStreamed(loop, query);
        }

        Sequence? stored = items is Query ? null : Collections.AsSequence(items, collection);
        Node length = query.Length();
        Variable counter = Blocks.NewVariable("k", Graph.Int(0));
        return ReadLoop(
            loop,
            () => Graph.Compare(Op.Less, Graph.Read(counter), length),
            () =>
                BindLoopVariable(
                    loop.LoopControlVariable,
                    stored?.At(Graph.Read(counter)) ?? TakeItem(loop, query, Graph.Read(counter)),
                    query.Element
                ),
            () => Blocks.Emit(new Assign(counter, Graph.Offset(Graph.Read(counter), 1)))
        );
    }

    /// <summary>The query runs its own loops, so the body goes inside those.</summary>
    private Variable[] ReadForEachStreamed(IForEachLoopOperation loop, Query query)
    {
        Variable exit = Context.Frame.Jumps[loop.ExitLabel] = Blocks.NewVariable("left", Graph.False);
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
        reader.QueryResults.Run(
            query,
            new Sink(Take, mayLeave ? [exit, Context.Frame.Returned!] : []),
            loop.Collection
        );
        return [.. exits.Except([exit])];
    }

    /// <summary>An index that yields nothing skips the body.</summary>
    private Slot TakeItem(IForEachLoopOperation loop, Query query, Node index)
    {
        Slot item = Storage.Declare("", query.Element);
        Variable skipped = Context.Frame.Jumps[loop.ContinueLabel];
        Blocks.Emit(new Assign(skipped, Graph.True));
        void Take(Value value)
        {
            Storage.Write(item, value, loop.Collection);
            Blocks.Emit(new Assign(skipped, Graph.False));
        }

        query.Visit(index, new Sink(Take));
        if (query.Yields != Yield.One)
        {
            Blocks.ContinueOnlyIf(Blocks.NoneOf([skipped]));
        }

        return item;
    }

    private void BindLoopVariable(IOperation variable, Place item, ITypeSymbol itemType)
    {
        if (variable is not IVariableDeclaratorOperation { Symbol: var local })
        {
            Storage.Deconstruct(variable, Blocks.Snapshot(Storage.Load(item)), itemType);
        }
        else if (local.IsRef)
        {
            Storage.Symbols[local] = Storage.Pin(item);
        }
        else
        {
            Storage.Write(
                Storage.Symbols[local] = Storage.Declare(local.Name, local.Type),
                Conversions.Convert(Storage.Load(item), itemType, local.Type, variable),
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
        List<Statement> header = Blocks.Capture(() => condition = readCondition());
        Variable exit = Context.Frame.Jumps[loop.ExitLabel] = Blocks.NewVariable("left", Graph.False);
        Variable[] exits = [];
        List<Statement> body = Blocks.Capture(() => exits = ReadLoopBody(loop, enter, advance));
        if (exits.Length > 0)
        {
            // The test must not run, and perhaps throw, after a jump out of the loop.
            header = Blocks.Capture(() =>
                condition = Blocks.AndAlso(
                    Blocks.NoneOf(exits),
                    () =>
                    {
                        Blocks.EmitAll(header);
                        return condition;
                    }
                )
            );
        }

        Blocks.Emit(
            new While(
                header,
                condition,
                body,
                ModelCatalog.Holds(loop.Syntax)
                    ? Context.SiteOf(loop.Syntax)
                    : Site.Of(loop.Syntax.GetFirstToken().GetLocation())
            )
            {
                ReturnsResult = Context.Frame.Depth == 1,
                BreakFlag = exits is [var only] && only == exit ? exit : null,
                ReturnFlag =
                    exits.Contains(Context.Frame.Returned) && Context.Frame.KeepsToItself
                        ? Context.Frame.Returned
                        : null,
            }
        );
        return [.. exits.Except([exit])];
    }

    private Variable[] ReadLoopBody(ILoopOperation loop, Action enter, Action advance)
    {
        Variable skipped = Context.Frame.Jumps[loop.ContinueLabel] = Blocks.NewVariable("skipped", Graph.False);
        Variable[] exits = [];
        loopDepth++;
        try
        {
            Blocks.EmitAll(
                Blocks.Capture(() =>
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
        List<Statement> step = Blocks.Capture(advance);
        bool isHarmless =
            Context.Frame.KeepsToItself
            && Statement.Flatten(step).All(s => s is Assign { Value.Op: Op.Linear or Op.Variable });
        Blocks.Emit(new If(Blocks.NoneOf(isHarmless ? exits.Except([Context.Frame.Returned!]) : exits), step, []));
        return exits;
    }
}
