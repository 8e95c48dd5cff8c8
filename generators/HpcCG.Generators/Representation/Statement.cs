using HpcCG.Generators.Diagnostics;

namespace HpcCG.Generators.Representation;

/// <summary>A mutable scalar. Its name is the user's, or empty for a temporary.</summary>
internal sealed record Variable(int Id, string Name, Kind Kind, string TypeName, bool IsActive)
{
    /// <summary>Whether it holds a value for each lane of a vector.</summary>
    public bool IsVector { get; init; }

    public override int GetHashCode() => Id;
}

/// <summary>A step of a method after inlining. Jumps have become flags, so control flow only nests.</summary>
internal abstract class Statement
{
    /// <summary>The expressions that this statement itself evaluates.</summary>
    public abstract IEnumerable<Node> Expressions { get; }

    public virtual IEnumerable<Statement> Children => [];

    public static IEnumerable<Statement> Flatten(IEnumerable<Statement> block) =>
        block.SelectMany(statement => Flatten(statement.Children).Prepend(statement));

    public static IEnumerable<Variable> Assigned(IEnumerable<Statement> block) =>
        Flatten(block).OfType<Assign>().Select(assign => assign.Target).Distinct();
}

internal class Assign(Variable target, Node value) : Statement
{
    public Variable Target => target;

    public Node Value => value;

    public override IEnumerable<Node> Expressions => [value];
}

/// <summary>Starts a variable's life, with a value that C# never lets the method read.</summary>
internal sealed class Declare(Variable target, Node value) : Assign(target, value);

/// <summary>Reserves as many zeroed scratch elements as the value says, and assigns their offset.</summary>
internal sealed class Allocate(Variable offset, Node length, Site site) : Assign(offset, length)
{
    public Site Site => site;
}

/// <summary>Writes the scratch element that a load reads.</summary>
internal sealed class Store(Node element, Node value, Site site) : Statement
{
    public Node Element => element;

    public Node Value => value;

    public Site Site => site;

    public override IEnumerable<Node> Expressions => [element, value];
}

/// <summary>Makes sure that a list's scratch memory has room for one more item. Only code that keeps such memory needs it.</summary>
internal sealed class Reserve(int list, Node count) : Statement
{
    public int List => list;

    public Node Count => count;

    public override IEnumerable<Node> Expressions => [count];

    /// <summary>The room that the runtime gives a list.</summary>
    public static Node Capacity(Graph graph, int list) =>
        graph.Code(Kind.Int, "", $"pass.Buffers.ListCapacity({list})");
}

/// <summary>Adds to one of the totals that a program reports: see <see cref="KernelContract.ResultTotal"/>.</summary>
internal sealed class AddToTotal(int total, Node value) : Statement
{
    public int Total => total;

    public Node Value => value;

    public override IEnumerable<Node> Expressions => [value];
}

/// <summary>The user's method throws here. Generated code lets that method do the throwing.</summary>
internal sealed class Throw : Statement
{
    public override IEnumerable<Node> Expressions => [];
}

/// <summary>A call that returns nothing, such as an argument check.</summary>
internal sealed class Perform(Node effect, Site site) : Statement
{
    public Node Effect => effect;

    public Site Site => site;

    public override IEnumerable<Node> Expressions => [effect];
}

internal sealed class If(Node condition, List<Statement> then, List<Statement> otherwise) : Statement
{
    public Node Condition => condition;

    public List<Statement> Then => then;

    public List<Statement> Otherwise => otherwise;

    public override IEnumerable<Node> Expressions => [condition];

    public override IEnumerable<Statement> Children => then.Concat(otherwise);
}

/// <summary>Runs the header, tests the condition, runs the body, and repeats.</summary>
internal sealed class While(List<Statement> header, Node condition, List<Statement> body, Site site) : Statement
{
    public List<Statement> Header => header;

    public Node Condition => condition;

    public List<Statement> Body => body;

    public Site Site => site;

    /// <summary>The flag of a return from inside the loop, after which only the method's result is read.</summary>
    public Variable? ReturnFlag { get; init; }

    /// <summary>Whether that return ends the whole objective, so that no caller can see its arrays afterwards.</summary>
    public bool ReturnsResult { get; init; }

    /// <summary>The flag of a break.</summary>
    public Variable? BreakFlag { get; init; }

    public override IEnumerable<Node> Expressions => [condition];

    public override IEnumerable<Statement> Children => header.Concat(body);

    /// <summary>The same loop, with the same jumps, around other parts.</summary>
    public While With(List<Statement> otherHeader, Node otherCondition, List<Statement> otherBody) =>
        new(otherHeader, otherCondition, otherBody, site)
        {
            ReturnFlag = ReturnFlag,
            BreakFlag = BreakFlag,
            ReturnsResult = ReturnsResult,
        };
}

/// <summary>A method as statements, and the values it returns: one, or the coefficients of a direction.</summary>
internal sealed record Procedure(List<Statement> Body, Node[] Results)
{
    /// <summary>A call that may change an object, so that no call may be moved, repeated or dropped.</summary>
    public Site? Mutation { get; init; }

    /// <summary>Whether the method may give a value where these statements throw.</summary>
    public bool CatchesExceptions { get; init; }

    public Finding[] Warnings { get; init; } = [];

    /// <summary>The same statements over other expressions and variables.</summary>
    public Procedure Map(Func<Node, Node> expression, Func<Variable, Variable> variable) =>
        Map((_, node) => expression(node), variable);

    /// <summary>The same, where an expression's replacement depends on its statement. A result has none.</summary>
    public Procedure Map(Func<Statement?, Node, Node> expression, Func<Variable, Variable> variable) =>
        Replace(
            statement =>
                statement switch
                {
                    Allocate s => new Allocate(variable(s.Target), expression(s, s.Value), s.Site),
                    Declare s => new Declare(variable(s.Target), s.Value),
                    Assign s => new Assign(variable(s.Target), expression(s, s.Value)),
                    Store s => new Store(expression(s, s.Element), expression(s, s.Value), s.Site),
                    Perform s => new Perform(expression(s, s.Effect), s.Site),
                    Reserve s => new Reserve(s.List, expression(s, s.Count)),
                    _ => statement,
                },
            expression
        ) with
        {
            Results = [.. Results.Select(result => expression(null, result))],
        };

    /// <summary>The same branches and loops, around other plain statements and with other conditions.</summary>
    public Procedure Replace(Func<Statement, Statement> plain, Func<Statement, Node, Node>? condition = null)
    {
        condition ??= (_, same) => same;
        return this with { Body = ReplaceIn(Body) };

        List<Statement> ReplaceIn(List<Statement> block) =>
            block.ConvertAll(statement =>
                statement switch
                {
                    If s => new If(condition(s, s.Condition), ReplaceIn(s.Then), ReplaceIn(s.Otherwise)),
                    While s => s.With(ReplaceIn(s.Header), condition(s, s.Condition), ReplaceIn(s.Body)),
                    _ => plain(statement),
                }
            );
    }
}
