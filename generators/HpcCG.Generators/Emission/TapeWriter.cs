using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Model;

namespace HpcCG.Generators.Emission;

/// <summary>
/// Writes the scalar gradient of any procedure. The forward run records each statement's partial derivatives and the
/// branches taken; the backward run mirrors the control flow and multiplies them out.
/// </summary>
internal sealed class TapeWriter(Graph graph, CodeWriter code, Procedure procedure)
    : StatementWriter(graph, code, procedure)
{
    private readonly Dictionary<Variable, string> adjoints = [];
    private readonly Dictionary<Statement, Action> replays = [];

    public void Write(string name)
    {
        MethodName = name;
        (string, string)[] locals =
        [
            ("x", "var x = pass.X;"),
            ("gradient", "var gradient = pass.Gradient;"),
            ("scratch", "var scratch = pass.Tape.Scratch;"),
        ];
        Code.Line(KernelWriter.Optimized);
        Code.Method(
            $"private double {name}(Hpc::Pass pass)",
            () =>
                Code.WithLocals(
                    locals,
                    () =>
                    {
                        Code.Line("var tape = pass.Tape.Rewind();");
                        Code.Line("var reals = tape.Reals;");
                        Code.Line("var ints = tape.Ints;");
                        Code.Line("int realCount = 0, intCount = 0;");
                        DeclareVariables();
                        Variable result = Graph.NewVariable("result", Kind.Real, isActive: true);
                        Declare(result);
                        List<Statement> body = [.. Procedure.Body, new Assign(result, Procedure.Results[0])];
                        WriteBlock(body);
                        Code.Line();
                        Code.Line("// The run only counted what did not fit, so that its loops make no calls.");
                        Code.Line($"if (tape.Grow(realCount, intCount)) return {name}(pass);");
                        Code.WithLocals(
                            [("scratchBar", "var scratchBar = tape.ClearedAdjoints();")],
                            () => WriteBackward(body, result)
                        );
                        Code.Line($"return {Scalars.Variables[result]};");
                    }
                )
        );
    }

    protected override string AllocationCall(string length) => $"tape.Allocate({length}, ref scratch)";

    protected override void WriteActive(Assign assignment) => Record(assignment, assignment.Value, target: null);

    protected override void WriteStore(Store store) => Record(store, store.Value, store.Element);

    /// <summary>A model also throws where it leaves the value to its library, and then there is no gradient.</summary>
    protected override void WriteThrow()
    {
        Code.Line("gradient.Fill(double.NaN);");
        base.WriteThrow();
    }

    protected override void AfterBranch(If branch, bool wasTaken)
    {
        if (IsReplayed(branch))
        {
            Code.Line($"Hpc::Tape.Push(ints, ref intCount, {(wasTaken ? 1 : 0)});");
        }
    }

    protected override (string Count, Action After)? AroundLoop(While loop)
    {
        if (!IsReplayed(loop))
        {
            return null;
        }

        string trips = Scalars.Names.Fresh("trips");
        Code.Line($"int {trips} = 0;");
        return ($"{trips}++;", () => Code.Line($"Hpc::Tape.Push(ints, ref intCount, {trips});"));
    }

    private static bool IsReplayed(Statement statement) =>
        Statement.Flatten([statement]).Any(s => s is Store or Assign { Target.IsActive: true });

    private void Record(Statement statement, Node value, Node? target)
    {
        (Node Leaf, Node Partial)[] leaves =
        [
            .. Reverse.Of(Graph, value).Leaves.Select(leaf => (leaf.Leaf, leaf.Adjoint.Masked(Graph))),
        ];
        Node[] indices =
        [
            .. leaves.Select(l => l.Leaf).Append(target).Where(leaf => leaf?.Op == Op.Load).Select(load => load![1]),
        ];
        Node[] pushed =
        [
            .. leaves.Select(l => l.Partial).Concat(indices).Where(node => !Walk.IsSteady(node)).Distinct(),
        ];
        Scalars.Scope(
            [.. statement.Expressions, .. pushed],
            () =>
            {
                foreach (Node node in pushed)
                {
                    Code.Line(
                        $"Hpc::Tape.Push({(node.Kind == Kind.Real ? "reals, ref realCount" : "ints, ref intCount")}, {Scalars.Text(node)});"
                    );
                }

                string text = Scalars.Text(value);
                Code.Line(
                    $"{(statement is Assign assignment ? Scalars.Variables[assignment.Target] : ElementOf(target!))} = {text};"
                );
            }
        );
        replays[statement] = () => Scalars.Scope([], () => Replay(statement, leaves, pushed, target));
    }

    private string ElementOf(Node load) => $"scratch[{Scalars.Text(Graph.Select(load[2], load[1], Graph.Int(-1)))}]";

    private void WriteBackward(List<Statement> body, Variable result)
    {
        foreach (Variable variable in Variables.Where(v => v.IsActive).Append(result))
        {
            adjoints[variable] = Scalars.Names.Fresh(Scalars.Variables[variable].TrimStart('@') + "Bar");
            Code.Line($"double {adjoints[variable]} = {(variable == result ? 1 : 0)};");
        }

        ReplayBlock(body);
    }

    private void ReplayBlock(List<Statement> block)
    {
        foreach (Statement statement in Enumerable.Reverse(block).Where(IsReplayed))
        {
            if (statement is If branch)
            {
                Code.Block("if (ints[--intCount] != 0)", () => ReplayBlock(branch.Then));
                Code.Else(() => ReplayBlock(branch.Otherwise));
            }
            else if (statement is While loop)
            {
                string trips = Scalars.Names.Fresh("trips");
                Code.Block(
                    $"for (int {trips} = ints[--intCount]; ; {trips}--)",
                    () =>
                    {
                        ReplayBlock(loop.Header);
                        Code.Line($"if ({trips} == 0) break;");
                        ReplayBlock(loop.Body);
                    }
                );
            }
            else
            {
                replays[statement]();
            }
        }
    }

    private void Replay(Statement statement, (Node Leaf, Node Partial)[] leaves, Node[] pushed, Node? target)
    {
        foreach (Node node in Enumerable.Reverse(pushed))
        {
            string name = Scalars.Names.Fresh(node.Kind == Kind.Real ? "partial" : "index");
            Code.Line($"var {name} = {(node.Kind == Kind.Real ? "reals[--realCount]" : "ints[--intCount]")};");
            Scalars.Bind(node, name);
        }

        Node written = statement is Assign assignment ? Graph.Read(assignment.Target) : target!;
        string seed = Scalars.Names.Fresh("seed");
        Code.Line($"double {seed} = {AdjointOf(written)};");
        Node? own = leaves.Where(leaf => leaf.Leaf == written).Select(leaf => leaf.Partial).FirstOrDefault();
        if (own is null || !own.Is(1))
        {
            Code.Line($"{AdjointOf(written)} = {(own is null ? "0" : Scaled(seed, own))};");
        }

        foreach ((Node leaf, Node partial) in leaves.Where(leaf => leaf.Leaf != written))
        {
            Code.Line($"{AdjointOf(leaf)} += {Scaled(seed, partial)};");
        }
    }

    // A value that nothing used may have had a partial of NaN.
    private string Scaled(string seed, Node partial) =>
        partial.Is(1) ? seed
        : partial.IsConstant ? $"{seed} * {Scalars.Text(partial)}"
        : $"Hpc::Tape.Scale({seed}, {Scalars.Text(partial)})";

    private string AdjointOf(Node leaf) =>
        leaf.Op == Op.Variable
            ? adjoints[leaf.Variable!]
            : $"{(leaf.IsLoadOf(Arrays.Point) ? "gradient" : "scratchBar")}[{Scalars.Text(leaf[1])}]";
}
