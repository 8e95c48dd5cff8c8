using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes one routine as a method, instruction by instruction.</summary>
internal sealed class RoutineWriter(ProgramWriter program, LoopExpressionWriter text, Routine routine)
{
    private const string Separate = "[HpcCGCompile(Hpc::Compile.Apart)]";

    private readonly CodeWriter code = text.Code;
    private readonly HashSet<Node> declared = [];

    /// <summary>The spans that this method reads elements of.</summary>
    private readonly HashSet<Node> indexed =
    [
        .. Walk.Reachable(Own(routine.Body).SelectMany(i => i.Inputs))
            .Where(node => node.Op is Op.Load or Op.Lanes)
            .SelectMany(access => access.Args)
            .Where(array => array is { Op: Op.Variable, IsStackOnly: true }),
    ];

    private Usage Usage => program.Usage;

    private Width Width => program.Setting.Width;

    /// <summary>Writes a program that calls no routine as a block of the method that another writer is writing.</summary>
    public static void WriteInPlace(ScalarWriter outer, Block block)
    {
        ProgramWriter program = new(outer.Graph, "", block, new(outer.Dialect));
        LoopExpressionWriter text = new(outer.Graph, outer.Code, program.Setting, outer.Names)
        {
            SpanArguments = outer.SpanArguments,
        };
        outer.Code.Block(
            "",
            () => program.WithBuffers(outer.Code, () => new RoutineWriter(program, text, new(block)).WriteBody([]))
        );
    }

    public void Write(string name)
    {
        (Node[] inputs, Node[] outputs) = ParametersOf(routine);
        Dictionary<Node, string> results = outputs.ToDictionary(
            o => o,
            o => text.Names.Fresh(text.NameOf(o).TrimStart('@') + "Result")
        );
        IEnumerable<string> parameters =
        [
            .. program.Setting.Declarations,
            .. inputs.Select(input => $"{text.TypeOf(input)} {text.NameOf(input)}"),
            .. outputs.Select(output => $"ref {text.TypeOf(output)} {results[output]}"),
        ];
        declared.UnionWith(inputs);
        code.Line();
        foreach (string line in program.Setting.IsDescribed ? NestSummary.Describe(program.Graph, Usage, routine) : [])
        {
            code.Line($"// {line}");
        }

        code.Line(Separate);
        code.Method(
            $"private bool {name}({string.Join(", ", parameters)})",
            () =>
            {
                WriteBody(results);
                code.Line("return true;");
            }
        );
        if (routine.Parts is { } parts)
        {
            PartWriter.Write(code, name, [.. inputs.Select(text.TypeOf)], parts.Summed.Select(program.SlotOf));
        }
    }

    /// <summary>The instructions of this method, without those of the methods that it calls.</summary>
    private static IEnumerable<Instruction> Own(Block block) =>
        block.SelectMany(i => i is Routine ? [i] : i.Blocks.SelectMany(Own).Prepend(i));

    private (Node[] Inputs, Node[] Outputs) ParametersOf(Routine callee)
    {
        Node[] outputs = [.. Usage.OutputsOf(callee).Where(name => name.Op == Op.Variable)];
        return (
            [
                .. callee
                    .Body.Read()
                    .Distinct()
                    .Where(name => name.Op == Op.Variable && !Usage.IsLocal(name, callee))
                    .Except(outputs),
            ],
            outputs
        );
    }

    private void WriteBody(Dictionary<Node, string> results)
    {
        declared.ToList().ForEach(DeclareStart);
        foreach (KeyValuePair<Node, string> result in results)
        {
            Declare(result.Key, result.Value);
        }

        Instruction[] own = [.. Own(routine.Body)];
        IEnumerable<Node> cells = own.SelectMany(i =>
            i switch
            {
                Routine callee => ParametersOf(callee).Outputs,
                LoopForm.Write or Accumulate => [i.Output!],
                _ => [],
            }
        );
        foreach (Node cell in cells.Where(cell => cell.Op == Op.Variable && !declared.Contains(cell)))
        {
            Declare(cell, "default");
        }

        foreach (
            Node buffer in own.SelectMany(Traversal.Mentioned).Where(name => name.Op == Op.Buffer && declared.Add(name))
        )
        {
            code.Line($"ref double {text.NameOf(buffer)} = ref {Start(buffer)};");
        }

        code.WithLocals(
            [
                ("xStart", "ref double xStart = ref pass.PointStart;"),
                ("dStart", "ref double dStart = ref pass.DirectionStart;"),
            ],
            () => Write(routine.Body)
        );
        foreach (KeyValuePair<Node, string> result in results)
        {
            code.Line($"{result.Value} = {text.NameOf(result.Key)};");
        }
    }

    private void Declare(Node variable, string value)
    {
        declared.Add(variable);
        code.Line($"{text.TypeOf(variable)} {text.NameOf(variable)} = {value};");
    }

    private void DeclareStart(Node variable)
    {
        if (indexed.Contains(variable))
        {
            text.DeclareStart(variable);
        }
    }

    private string Start(Node buffer) =>
        buffer.Text.Length > 0
            ? LoopExpressionWriter.StartOfSpan(buffer.Text)
            : $"buffers.Start({program.SlotOf(buffer)})";

    private void Write(Block block) =>
        block.ForEach(instruction => text.Statement(instruction.Inputs, () => Write(instruction)));

    private void Write(Instruction instruction)
    {
        switch (instruction)
        {
            case Let let when !declared.Contains(let.Place):
                Declare(let.Place, text.Result(let));
                DeclareStart(let.Place);
                break;
            case Assignment { Place: { Op: Op.Lanes, Text: "LoadPinned" } } store:
                code.Line(
                    $"{text.Call(program.Graph.Lanes("StoreFirst", Kind.Effect, isVector: false, store.Place.Args), text.Result(store))};"
                );
                break;
            case Assignment { Place: { Op: Op.Lanes, IsVector: true } } store:
                code.Line($"{Width.Library}.StoreUnsafe<double>({text.Result(store)}, {text.Address(store.Place)});");
                break;
            case Assignment assignment:
                code.Line($"{text.Place(assignment.Place)} = {text.Result(assignment)};");
                break;
            case Resize resize:
                string lanes = resize.IsInLanes ? Width.Count : "1";
                string arguments =
                    $"{program.SlotOf(resize.Buffer)}, {text.Text(resize.From)}, {text.Text(resize.Rows)}, {resize.Width}, {lanes}";
                code.Line(
                    $"{text.NameOf(resize.Buffer)} = ref buffers.{(resize.Clears ? "Clear" : "Resize")}({arguments});"
                );
                break;
            case Check check:
                code.Line($"if ({text.Text(program.Graph.Not(check.Condition))}) return false;");
                break;
            case Leave leave:
                code.Line($"if ({text.Text(program.Graph.Not(leave.Unless))}) break;");
                break;
            case Effect { Call.Op: Op.Lanes } effect:
                code.Line($"{text.Call(effect.Call)};");
                break;
            case Effect effect:
                text.Perform(effect.Call);
                break;
            case Branch { Then: [] } branch:
                code.Block($"if ({text.Whole(program.Graph.Not(branch.Condition))})", () => Write(branch.Otherwise));
                break;
            case Branch branch:
                code.Block($"if ({text.Whole(branch.Condition)})", () => Write(branch.Then));
                code.Else(() => Write(branch.Otherwise));
                break;
            case Loop loop:
                WriteLoop(loop);
                break;
            case Routine callee:
                WriteCall(callee);
                break;
        }
    }

    private void WriteLoop(Loop loop)
    {
        string key = text.NameOf(loop.Key);
        string header = loop switch
        {
            For { IsBackward: true } f => $"for (int {key} = {text.Text(f.To)}; {key} > {Bound(f.From)};)",
            For f =>
                $"for (int {key} = {text.Text(f.From)}; {key} < {Bound(f.To)}; {(f.IsInLanes ? $"{key} += {Width.Count}" : key + "++")})",
            _ => $"while ({key})",
        };
        WriteAt(loop.Site, header);
        code.Block(
            "",
            () =>
            {
                if (loop is For { IsBackward: true })
                {
                    code.Line($"{key}--;");
                }

                Write(loop.Body);
            }
        );
    }

    private string Bound(Node bound) => text.Define(bound);

    /// <summary>A debugger or a profiler then shows the user's own line. A directive has no way to escape a quote or a line break.</summary>
    private void WriteAt(Site? site, string line)
    {
        bool isNamed =
            site is { Path.Length: > 0 } && !site.Path.Any(c => c is '"' or '\u2028' or '\u2029' || char.IsControl(c));
        if (isNamed)
        {
            code.Line($"#line {site!.Lines.Start.Line + 1} \"{site.Path}\"");
        }

        code.Line(line);
        if (isNamed)
        {
            code.Line("#line default");
        }
    }

    private void WriteCall(Routine callee)
    {
        (Node[] inputs, Node[] outputs) = ParametersOf(callee);
        IEnumerable<string> arguments =
        [
            program.Setting.Arguments(),
            .. inputs.Select(text.NameOf),
            .. outputs.Select(output => $"ref {text.NameOf(output)}"),
        ];
        string method = program.Schedule(callee);
        string call = callee.Parts is not null
            ? $"Hpc::LoopParts.Run({string.Join(", ", ["pass", PartWriter.New(method, inputs.Select(text.NameOf)), .. callee.Inputs.Select(text.Text), $"{PartWriter.TypeOf(method)}.Summed"])})"
            : $"{method}({string.Join(", ", arguments)})";
        code.Line($"if (!{call}) return false;");
        foreach (
            Node buffer in callee
                .Flatten()
                .OfType<Resize>()
                .Select(resize => resize.Buffer)
                .Distinct()
                .Where(declared.Contains)
        )
        {
            code.Line($"{text.NameOf(buffer)} = ref {Start(buffer)};");
        }
    }
}
