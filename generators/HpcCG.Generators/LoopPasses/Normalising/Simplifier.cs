using System.Collections.Immutable;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Brings any program to single assignments of one operation each, computing nothing twice. Integer arithmetic and
/// logic stay inside the expressions that use them, so that indices can be compared. Every other pass may therefore
/// write plain mutable code, and may expect this form.
/// </summary>
internal sealed class Simplifier
{
    private readonly Graph graph;
    private readonly Usage usage;
    private readonly bool dataMayChange;
    private readonly HashSet<Node> defined = [];
    private Knowledge now = Knowledge.None;
    private Block output = [];

    private Simplifier(Graph graph, Block program, bool dataMayChange)
    {
        this.graph = graph;
        this.dataMayChange = dataMayChange;
        usage = new Usage(graph, program);
    }

    public static Block Run(Graph graph, Block program, bool dataMayChange = false)
    {
        Simplifier pass = new(graph, program, dataMayChange);
        return DeadInstructions.Remove(graph, pass.Capture(() => pass.Run(program)).Block, dataMayChange);
    }

    /// <summary>One loop of a simplified program, simplified again. Its outputs, and what it only reads, keep their names.</summary>
    public static For Run(Graph graph, For loop, IReadOnlyCollection<Node> outputs)
    {
        Block program = Usage.Alone(graph, loop, outputs);
        Simplifier pass = new(graph, program, dataMayChange: false);
        Node[] free = [.. program.Read().Except(program.Written()).Where(name => name.Op == Op.Variable)];
        pass.defined.UnionWith(free);
        pass.now = free.Aggregate(pass.now, (known, name) => known.Assign(name, name));
        Block simplified = DeadInstructions.Remove(graph, pass.Capture(() => pass.Run(program)).Block);
        return simplified.OfType<For>().SingleOrDefault() ?? loop with { Body = [] };
    }

    /// <summary>Whether it is arithmetic on integers or conditions that cannot fault.</summary>
    public static bool IsInline(Node node) =>
        node.Op switch
        {
            Op.Constant or Op.Variable or Op.Array or Op.Buffer => true,
            Op.Linear or Op.Product or Op.Not or Op.And or Op.Or or Op.InRange or Op.NonNegative or Op.IsExact => true,
            Op.Within or Op.Likely or Op.AwayFromEnds or Op.Threshold => true,
            Op.Less or Op.LessOrEqual or Op.Equal => node[0].Kind == Kind.Int,
            Op.Select => node.Kind == Kind.Int,
            Op.Quotient or Op.Remainder => node[1] is { IsConstant: true, Integer: > 0 },
            Op.Code => node.IsOwner,
            _ => false,
        };

    private void Run(Block block) => block.ForEach(Run);

    private void Run(Instruction instruction)
    {
        switch (instruction)
        {
            case NewArray array:
                Node offset = Claim(array.Place);
                output.Add(new NewArray(offset, Evaluate(array.Value)));
                now = now.Assign(array.Place, offset);
                break;
            case Assignment { IsToBuffer: true } store:
                RunStore(store);
                break;
            case Accumulate sum:
                now = now.Assign(sum.Place, Evaluate(graph.Add(sum.Place, sum.Value)));
                break;
            case Assignment assignment:
                Node value = Evaluate(assignment.Value, assignment is Let ? assignment.Place : null);
                now = now.Assign(assignment.Place, graph.Name(value, graph.LabelOf(assignment.Place)));
                break;
            case Check check:
                Require(Evaluate(check.Condition));
                break;
            case Leave leave:
                output.Add(new Leave(Evaluate(leave.Unless)));
                break;
            case Effect effect:
                output.Add(new Effect(EvaluateArguments(effect.Call)));
                break;
            case Resize resize:
                output.Add(resize.Map(node => Evaluate(node), block => block));
                now = now.Forget(resize.Buffer);
                break;
            case Routine routine:
                output.Add(routine.Map(node => Evaluate(node), body => RunApart(routine)));
                break;
            case Branch branch:
                RunBranch(branch);
                break;
            case Loop loop:
                RunLoop(loop);
                break;
        }
    }

    /// <summary>A routine takes over nothing that was computed, which keeps its own spans its own.</summary>
    private Block RunApart(Routine routine)
    {
        now = usage.OutputsOf(routine).Aggregate(now, (known, buffer) => known.Forget(buffer));
        return Capture(() =>
        {
            now = Knowledge.None with { Values = now.Values };
            Run(routine.Body);
        }).Block;
    }

    private void RunStore(Assignment store)
    {
        Node place = EvaluateArguments(store.Place);
        Node value = Evaluate(store.Value);
        Instruction? last =
            store is Accumulate
                ? output.LastOrDefault(i => i.Blocks.Length > 0 || i.Mentioned().Contains(place[0]))
                : null;
        if (last is Write write && write.Place == place && now.Find(place) is not null)
        {
            output.Remove(last);
            RunStore(new Write(store.Place, graph.Add(store.Place, store.Value)));
        }
        else if (last is Accumulate sum && sum.Place == place)
        {
            output.Remove(last);
            output.Add(sum with { Value = Define(graph.Add(sum.Value, value)) });
        }
        else if (store is not Accumulate || !value.IsZero)
        {
            output.Add(store with { Place = place, Value = value });
            now = now.Store(graph, place, store is Write ? value : null);
        }
    }

    private void Require(Node condition)
    {
        foreach (Node part in Graph.Conjuncts(condition).Distinct())
        {
            output.Add(new Check(part));
            now = now.Suppose(graph, part);
        }
    }

    private void RunBranch(Branch branch)
    {
        Node condition = Evaluate(branch.Condition);
        if (condition.IsConstant)
        {
            Run(condition.IsTrue ? branch.Then : branch.Otherwise);
        }
        else if (branch.Then is [Check { Condition.IsFalse: true }, ..])
        {
            Require(graph.Not(condition));
            Run(branch.Otherwise);
        }
        else
        {
            Merge(branch, condition, RunArm(condition, branch.Then), RunArm(graph.Not(condition), branch.Otherwise));
        }
    }

    private (Block Block, Knowledge End) RunArm(Node condition, Block arm) =>
        Capture(() =>
        {
            now = now.Suppose(graph, condition);
            Run(arm);
        });

    /// <summary>Arms that only add or subtract become selections. Any others leave their values in cells.</summary>
    private void Merge(Branch branch, Node condition, (Block Block, Knowledge End) a, (Block Block, Knowledge End) b)
    {
        Node[] written = [.. usage.OutputsOf(branch)];
        Node[] variables = [.. written.Where(name => name.Op == Op.Variable)];
        now = written.Aggregate(now, (known, name) => known.Forget(name));
        bool isFlat =
            a.Block.Concat(b.Block).All(i => i is Let { Value.Op: Op.Add or Op.Subtract or Op.Negate })
            && variables.All(variable => variable.Kind != Kind.Other);
        output.AddRange(isFlat ? [.. a.Block, .. b.Block] : [new Branch(condition, a.Block, b.Block)]);
        foreach (Node variable in variables)
        {
            (Node then, Node otherwise) = (ValueIn(a.End, variable), ValueIn(b.End, variable));
            if (isFlat || then == otherwise)
            {
                now = now.Assign(variable, Define(graph.Select(condition, then, otherwise)));
                continue;
            }

            Node cell = Claim(variable);
            a.Block.Add(new Write(cell, then));
            b.Block.Add(new Write(cell, otherwise));
            now = now.Assign(variable, ReadCell(cell));
        }
    }

    private void RunLoop(Loop loop)
    {
        Node runs = Evaluate(loop is For range ? graph.Less(range.From, range.To) : loop.Key);
        if (runs.IsFalse)
        {
            return;
        }

        Loop header =
            loop is For ? (Loop)loop.Map(node => node == loop.Key ? Claim(node) : Evaluate(node), b => b) : loop;
        Node[] written = [.. usage.OutputsOf(loop).Union(loop is Repeat ? [loop.Key] : [])];
        Dictionary<Node, Node> cells = written.Where(name => name.Op == Op.Variable).ToDictionary(v => v, Claim);
        output.AddRange(cells.Select(cell => new Write(cell.Value, ValueIn(now, cell.Key))));
        now = written.Aggregate(now, (known, name) => known.Forget(name));
        Block body = Capture(() => RunIteration(loop, header.Key, cells)).Block;
        output.Add(
            loop is For ? header with { Body = body } : (Repeat)loop with { Condition = cells[loop.Key], Body = body }
        );
        foreach (KeyValuePair<Node, Node> cell in cells)
        {
            now = now.Assign(cell.Key, ReadCell(cell.Value));
        }
    }

    /// <summary>A variable that the loop only adds to starts each iteration at zero, and is added to its cell at the end.</summary>
    private void RunIteration(Loop loop, Node counter, Dictionary<Node, Node> cells)
    {
        HashSet<Node> carried =
        [
            .. Traversal.Read([loop]),
            .. loop.Body.Flatten().Where(i => i is not Accumulate).Select(i => i.Output!),
        ];
        now = loop is For ? now.Assign(loop.Key, counter) : now;
        foreach (KeyValuePair<Node, Node> cell in cells)
        {
            now = now.Assign(
                cell.Key,
                carried.Contains(cell.Key) ? ReadCell(cell.Value) : graph.Default(cell.Key.Kind, "")
            );
        }

        Run(loop.Body);
        foreach (KeyValuePair<Node, Node> cell in cells)
        {
            Node last = ValueIn(now, cell.Key);
            output.Add(carried.Contains(cell.Key) ? new Write(cell.Value, last) : new Accumulate(cell.Value, last));
        }
    }

    private (Block Block, Knowledge End) Capture(Action run)
    {
        (Block outer, Knowledge before) = (output, now);
        output = [];
        run();
        (Block, Knowledge) result = (output, now);
        (output, now) = (outer, before);
        return result;
    }

    private Node ValueIn(Knowledge state, Node variable) =>
        state.Values.Find(variable) ?? graph.Default(variable.Kind, variable.TypeName);

    private Node ReadCell(Node cell)
    {
        Node name = graph.NewNameLike(cell);
        defined.Add(name);
        output.Add(new Let(name, cell));
        return name;
    }

    /// <summary>The name itself if it is still free, since new nodes cost time.</summary>
    private Node Claim(Node name) => defined.Add(name) ? name : Claim(graph.NewNameLike(name));

    private Node EvaluateArguments(Node node) => graph.Map(node, arg => Evaluate(arg));

    /// <summary>Most expressions are one operation on names, which needs no record of what is shared.</summary>
    private Node Evaluate(Node expression, Node? name = null) =>
        expression.Op == Op.Variable ? Define(ValueIn(now, expression), name)
        : Array.TrueForAll(expression.Args, static arg => arg.Args.Length == 0)
            ? Define(EvaluateArguments(expression), name)
        : new Rewriter(
            graph,
            (rewriter, node) =>
                node.Op == Op.Variable
                    ? Evaluate(node)
                    : Define(rewriter.RewriteArguments(node), node == expression ? name : null)
        ).Rewrite(expression);

    /// <summary>The value of an operation on values. Folding may have nested further operations inside it.</summary>
    private Node Define(Node node, Node? name = null)
    {
        if (now.Find(node) is { } known)
        {
            return known;
        }

        if (IsInline(node))
        {
            return node;
        }

        Node flat = graph.Map(node, arg => IsInline(arg) ? arg : Define(arg));
        if (flat != node)
        {
            return Define(flat, name);
        }

        bool fits = name is not null && name.IsActive == node.IsActive && !defined.Contains(name);
        name = Claim(
            fits ? name! : graph.NewNameFor(node, name is null ? graph.NameOf(node) ?? "" : graph.LabelOf(name))
        );
        output.Add(new Let(name, node));
        now = dataMayChange && Purity.ReadsData(node) ? now : now.Learn(node, name);
        return name;
    }

    /// <summary>What holds at one point of the program.</summary>
    /// <param name="Values">The value of each variable of the input.</param>
    /// <param name="Results">The value of each operation that has been computed, and of each condition that is decided.</param>
    /// <param name="Elements">For each buffer, the values of those of its elements that are known.</param>
    private sealed record Knowledge(
        ImmutableDictionary<Node, Node> Values,
        ImmutableDictionary<Node, Node> Results,
        ImmutableDictionary<Node, ImmutableDictionary<Node, Node>> Elements
    )
    {
        /// <summary>Each store is compared with every known element, so only a few are kept.</summary>
        private const int MostElements = 32;

        private static readonly ImmutableDictionary<Node, Node> Empty = ImmutableDictionary<Node, Node>.Empty;

        public static Knowledge None { get; } =
            new(Empty, Empty, ImmutableDictionary<Node, ImmutableDictionary<Node, Node>>.Empty);

        public Node? Find(Node node) => (IsElement(node) ? ElementsOf(node[0]) : Results).Find(node);

        public Knowledge Assign(Node variable, Node value) => this with { Values = Values.SetItem(variable, value) };

        public Knowledge Learn(Node node, Node value) =>
            IsElement(node)
                ? this with
                {
                    Elements = Elements.SetItem(node[0], ElementsOf(node[0]).SetItem(node, value)),
                }
                : this with
                {
                    Results = Results.SetItem(node, value),
                };

        public Knowledge Suppose(Graph graph, Node condition) =>
            Graph
                .Conjuncts(condition)
                .Aggregate(
                    this,
                    (known, part) =>
                        part.Op == Op.Not ? known.Learn(part[0], graph.False)
                        : part.IsFalse ? known
                        : known.Learn(part, graph.True)
                );

        public Knowledge Forget(Node buffer) => this with { Elements = Elements.Remove(buffer) };

        public Knowledge Store(Graph graph, Node place, Node? value)
        {
            ImmutableDictionary<Node, Node> all = ElementsOf(place[0]);
            ImmutableDictionary<Node, Node> kept =
                all.Count > MostElements
                    ? Empty
                    : all.RemoveRange(all.Keys.Where(other => graph.Distance(other[1], place[1]) is null or 0));
            return this with
            {
                Elements = Elements.SetItem(place[0], value is null ? kept : kept.SetItem(place, value)),
            };
        }

        private static bool IsElement(Node node) => node.Op == Op.Load && node[0].Op == Op.Buffer;

        private ImmutableDictionary<Node, Node> ElementsOf(Node buffer) => Elements.Find(buffer) ?? Empty;
    }
}
