using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads each kind of loop as one with a test at its top. Each method returns the flags of the jumps that may leave it.</summary>
internal sealed class LoopReader(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    Conversions conversions,
    ExpressionReader expressions,
    QueryReader queries,
    QueryResults queryResults,
    Storage storage,
    Lazy<StatementReader> statements
)
{
    private int loopDepth;

    private Graph Graph => context.Graph;

    public Variable[] ReadFor(IForLoopOperation loop)
    {
        if (LongCounter.Of(loop) is { } counter)
        {
            return ReadForWithLongCounter(loop, counter);
        }

        statements.Value.ReadStatements(loop.Before);
        return ReadLoop(
            loop,
            () => loop.Condition is null ? Graph.True : expressions.ReadNode(loop.Condition),
            () => { },
            () => statements.Value.ReadStatements(loop.AtLoopBottom)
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

    public Variable[] ReadWhile(IWhileLoopOperation loop)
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

    public Variable[] ReadForEach(IForEachLoopOperation loop)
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
                    exits = [.. statements.Value.ReadStatement(loop.Body).Except([skipped])];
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
