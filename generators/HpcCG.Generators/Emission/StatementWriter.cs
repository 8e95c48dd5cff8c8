using HpcCG.Generators.Model;

namespace HpcCG.Generators.Emission;

/// <summary>Writes a procedure in the user's own order. A derived class adds the derivatives.</summary>
internal abstract class StatementWriter(Graph graph, CodeWriter code, Procedure procedure)
{
    protected Graph Graph => graph;

    protected CodeWriter Code => code;

    protected Procedure Procedure => procedure;

    protected ScalarWriter Scalars { get; } = new(graph, code, Dialect.Checked);

    protected Variable[] Variables { get; } =
    [
        .. Statement
            .Assigned(procedure.Body)
            .Union(
                Statement
                    .Flatten(procedure.Body)
                    .SelectMany(s => s.Expressions)
                    .Concat(procedure.Results)
                    .SelectMany(Walk.Variables)
            ),
    ];

    protected void DeclareVariables()
    {
        IEnumerable<Node> expressions = Statement
            .Flatten(procedure.Body)
            .SelectMany(statement => statement.Expressions);
        foreach (
            var node in Walk.Reachable(expressions)
                .Where(node =>
                    node.Op is Op.Span or Op.Code or Op.Static && procedure.Mutation is null && Walk.IsSteady(node)
                )
        )
        {
            Scalars.Define(node);
        }

        foreach (var declared in Variables)
        {
            Declare(declared);
        }
    }

    protected void Declare(Variable variable)
    {
        string name = Scalars.Variables[variable] = Scalars.Names.Fresh(variable.Name.Length > 0 ? variable.Name : "v");
        code.Line($"{ScalarWriter.TypeOf(variable.Kind, variable.TypeName)} {name} = default;");
    }

    protected void WriteBlock(List<Statement> block)
    {
        foreach (var statement in block)
        {
            Write(statement);
        }
    }

    protected string MethodName { get; set; } = "";
    protected abstract string AllocationCall(string length);

    protected abstract void WriteActive(Assign assignment);

    protected abstract void WriteStore(Store store);

    protected virtual void WriteThrow() => code.Line("return pass.Refuse();");

    protected virtual void AfterBranch(If branch, bool wasTaken) { }

    /// <summary>Returns the statement that counts an iteration, and what to write after the loop.</summary>
    protected virtual (string Count, Action After)? AroundLoop(While loop) => null;

    private void Write(Statement statement)
    {
        switch (statement)
        {
            case Allocate s:
                Scalars.Scope(
                    s.Expressions,
                    () => code.Line($"{Scalars.Variables[s.Target]} = {AllocationCall(Scalars.Text(s.Value))};")
                );
                break;
            case Assign { Target.IsActive: true } s:
                WriteActive(s);
                break;
            case Assign s:
                Scalars.Scope(
                    s.Expressions,
                    () => code.Line($"{Scalars.Variables[s.Target]} = {Scalars.Text(s.Value)};")
                );
                break;
            case Store s:
                WriteStore(s);
                break;
            case Reserve s:
                code.Line(
                    $"if ({Test(s.Count)} >= tape.ListCapacity({s.List})) {{ tape.GrowList({s.List}); return {MethodName}(pass); }}"
                );
                break;
            case Throw:
                WriteThrow();
                break;
            case Perform s:
                Scalars.Scope(s.Expressions, () => Scalars.Perform(s.Effect));
                break;
            case If s:
                WriteIf(s);
                break;
            case While s:
                WriteWhile(s);
                break;
        }
    }

    private string Test(Node condition)
    {
        string text = "";
        Scalars.Scope([condition], () => text = Scalars.Text(condition));
        return text;
    }

    private void WriteIf(If branch)
    {
        code.Block(
            $"if ({Test(branch.Condition)})",
            () =>
            {
                WriteBlock(branch.Then);
                AfterBranch(branch, wasTaken: true);
            }
        );
        code.Else(() =>
        {
            WriteBlock(branch.Otherwise);
            AfterBranch(branch, wasTaken: false);
        });
    }

    private void WriteWhile(While loop)
    {
        (string Count, Action After)? counting = AroundLoop(loop);
        code.Block(
            "while (true)",
            () =>
            {
                WriteBlock(loop.Header);
                code.Line($"if ({Test(graph.Not(loop.Condition))}) break;");
                WriteBlock(loop.Body);
                if (counting is var (count, _))
                {
                    code.Line(count);
                }
            }
        );
        counting?.After();
    }
}
