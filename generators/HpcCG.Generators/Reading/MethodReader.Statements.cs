using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Statements. A jump sets a flag, and whatever it would skip is put under a test of that flag.
// Each method here returns the flags that may have been set.
internal sealed partial class MethodReader
{
    private int loopDepth;

    private Variable[] ReadStatement(IOperation? operation)
    {
        if (operation is null or IEmptyOperation or ILocalFunctionOperation)
        {
            return [];
        }

        Count(operation);
        switch (operation)
        {
            case IBlockOperation inner:
                return ReadStatements(inner.Operations);
            case IVariableDeclarationGroupOperation group:
                group.Declarations.SelectMany(declaration => declaration.Declarators).ToList().ForEach(DeclareLocal);
                return [];
            case IExpressionStatementOperation statement:
                Read(statement.Operation);
                return [];
            case IConditionalOperation conditional:
                return ReadIf(ReadNode(conditional.Condition), () => ReadStatement(conditional.WhenTrue), () => ReadStatement(conditional.WhenFalse));
            case IReturnOperation { Kind: OperationKind.Return } jump:
                return ReadReturn(jump);
            case IBranchOperation jump when frame.Jumps.TryGetValue(jump.Target, out Variable? flag):
                block.Add(new Assign(flag, graph.True));
                return [flag];
            case IThrowOperation:
                block.Add(new Throw());
                return [];
            case ISwitchOperation choice:
                return ReadSwitch(choice);
            case IForLoopOperation loop:
                ReadStatements(loop.Before);
                return ReadLoop(loop, () => loop.Condition is null ? graph.True : ReadNode(loop.Condition), () => { }, () => ReadStatements(loop.AtLoopBottom));
            case IWhileLoopOperation loop:
                return ReadWhile(loop);
            case IForEachLoopOperation loop:
                return ReadForEach(loop);
            default:
                throw Unsupported(operation, "use if, switch, for, foreach, while, break, continue and return");
        }
    }

    private Variable[] ReadStatements(IEnumerable<IOperation> statements)
    {
        List<Statement> outer = block;
        List<Variable> flags = [];
        try
        {
            foreach (IOperation statement in statements)
            {
                Variable[] set = ReadStatement(statement);
                if (set.Length > 0)
                {
                    List<Statement> rest = [];
                    block.Add(new If(NoneOf(set), rest, []));
                    block = rest;
                    flags.AddRange(set);
                }
            }
        }
        finally
        {
            block = outer;
        }

        return [.. flags.Distinct()];
    }

    private Node NoneOf(IEnumerable<Variable> flags) => graph.All(flags.Select(flag => graph.Not(graph.Read(flag))));

    private Variable[] ReadIf(Node condition, Func<Variable[]> then, Func<Variable[]> otherwise)
    {
        List<Variable> flags = [];
        Branch(condition, () => flags.AddRange(then()), () => flags.AddRange(otherwise()));
        return [.. flags.Distinct()];
    }

    private void DeclareLocal(IVariableDeclaratorOperation declarator)
    {
        ILocalSymbol local = declarator.Symbol;
        IOperation? initial = declarator.GetVariableInitializer()?.Value;
        if (local.IsRef)
        {
            places[local] = LocateReferent(initial!);
            return;
        }

        Slot slot = Declare(local.Name, local.Type);
        places[local] = slot;
        if (initial is not null)
        {
            Write(slot, Read(initial), initial);
        }
    }

    private Variable[] ReadReturn(IReturnOperation jump)
    {
        if (jump.ReturnedValue is { } value)
        {
            // A function that outlived its method would see the locals of a later call.
            Write(frame.Result!, Read(value) is not Closure and var result ? result : throw Unsupported(value, "call the function here, instead of returning it"), value);
        }

        block.Add(new Assign(frame.Returned!, graph.True));
        return [frame.Returned!];
    }

    private Variable[] ReadSwitch(ISwitchOperation choice)
    {
        Value subject = Snapshot(Read(choice.Value));
        Variable exit = frame.Jumps[choice.ExitLabel] = NewVariable("left", graph.False);
        ISwitchCaseOperation[] cases = [.. choice.Cases.OrderBy(section => section.Clauses.Any(clause => clause is IDefaultCaseClauseOperation))];
        return [.. ReadFrom(0).Except([exit])];

        Variable[] ReadFrom(int k) => k == cases.Length ? [] : ReadIf(
            cases[k].Clauses.Aggregate(graph.False, (earlier, clause) => OrElse(earlier, () => Matches(clause, subject))),
            () => ReadStatements(cases[k].Body),
            () => ReadFrom(k + 1));
    }

    private Variable[] ReadWhile(IWhileLoopOperation loop)
    {
        if (loop.ConditionIsTop)
        {
            return ReadLoop(loop, () => ReadNode(loop.Condition!), () => { }, () => { });
        }

        Variable isFirst = NewVariable("isFirst", graph.True);
        return ReadLoop(loop, () => OrElse(graph.Read(isFirst), () => ReadNode(loop.Condition!)), () => block.Add(new Assign(isFirst, graph.False)), () => { });
    }

    private Variable[] ReadForEach(IForEachLoopOperation loop)
    {
        IOperation collection = loop.Collection is IConversionOperation { IsImplicit: true } conversion ? conversion.Operand : loop.Collection;
        Sequence items = ReadSequence(collection);
        Variable counter = NewVariable("k", graph.Int(0));
        return ReadLoop(
            loop,
            () => graph.Compare(Op.Less, graph.Read(counter), items.Length),
            () => BindLoopVariable(loop.LoopControlVariable, items.At(graph.Read(counter)), items.Element),
            () => block.Add(new Assign(counter, graph.Offset(graph.Read(counter), 1))));
    }

    private void BindLoopVariable(IOperation variable, Place item, ITypeSymbol itemType)
    {
        if (variable is not IVariableDeclaratorOperation { Symbol: var local })
        {
            Deconstruct(variable, Snapshot(Load(item)), itemType);
        }
        else if (local.IsRef)
        {
            places[local] = Pin(item);
        }
        else
        {
            Write(places[local] = Declare(local.Name, local.Type), Convert(Load(item), itemType, local.Type, variable), variable);
        }
    }

    private Variable[] ReadLoop(ILoopOperation loop, Func<Node> readCondition, Action enter, Action advance)
    {
        if (loopDepth >= Limits.LoopDepth)
        {
            throw Refuse(Descriptors.TooLarge, loop, $"its loops nest more than {Limits.LoopDepth} deep");
        }

        Node condition = graph.True;
        List<Statement> header = Capture(() => condition = readCondition());
        Variable exit = frame.Jumps[loop.ExitLabel] = NewVariable("left", graph.False);
        Variable[] exits = [];
        List<Statement> body = Capture(() => exits = ReadLoopBody(loop, enter, advance));
        if (exits.Length > 0)
        {
            // The test must not run, and perhaps throw, after a jump out of the loop.
            header = Capture(() => condition = AndAlso(NoneOf(exits), () =>
            {
                block.AddRange(header);
                return condition;
            }));
        }

        block.Add(new While(header, condition, body, Site.Of(loop.Syntax.GetFirstToken().GetLocation()))
        {
            ReturnFlag = exits.Contains(frame.Returned) && frame.KeepsToItself ? frame.Returned : null,
        });
        return [.. exits.Except([exit])];
    }

    private Variable[] ReadLoopBody(ILoopOperation loop, Action enter, Action advance)
    {
        Variable skipped = frame.Jumps[loop.ContinueLabel] = NewVariable("skipped", graph.False);
        enter();
        loopDepth++;
        Variable[] exits;
        try
        {
            exits = [.. ReadStatement(loop.Body).Except([skipped])];
        }
        finally
        {
            loopDepth--;
        }

        // Stepping a counter once more after a return changes nothing, and leaves the loop a counted one.
        List<Statement> step = Capture(advance);
        bool isHarmless = frame.KeepsToItself && Statement.Flatten(step).All(s => s is Assign { Value.Op: Op.Linear or Op.Variable });
        block.Add(new If(NoneOf(isHarmless ? exits.Except([frame.Returned!]) : exits), step, []));
        return exits;
    }
}
