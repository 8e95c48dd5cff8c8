using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the body of a pass: the scalar arithmetic around its sweeps.</summary>
/// <param name="graph">The objective's graph.</param>
/// <param name="code">Where to write.</param>
/// <param name="kernels">All the objective's sweeps; a sweep's place here is its number.</param>
/// <param name="costs">What those of the gradient cost.</param>
internal sealed class PassWriter(Graph graph, CodeWriter code, List<Sweep> kernels, Dictionary<Sweep, Node> costs)
{
    public void Write(PassPlan plan, Action<ScalarWriter> finish)
    {
        ScalarWriter scalars = new(graph, code, Dialect.Pass);
        Node[] effects = [.. plan.Effects.Where(effect => effect.Op != Op.Sum)];
        IEnumerable<Node> wanted = plan.Sweeps.SelectMany(sweep =>
            sweep.Inputs.Concat(sweep.ObjectInputs).Concat([sweep.Range.From, sweep.Range.To])
        );
        scalars.Scope(
            [.. plan.Results, .. effects, .. wanted],
            () =>
            {
                foreach (var effect in effects.Where(effect => effect is { Op: Op.Call, HasSum: false }))
                {
                    scalars.Perform(effect);
                }

                foreach (var sweep in plan.Sweeps)
                {
                    ReserveTables(scalars, sweep, plan.Tables);
                    WriteSweep(scalars, sweep);
                }

                // A fused sweep overwrites the gradient, so single elements are added after it.
                foreach (var effect in effects.Where(effect => effect is not { Op: Op.Call, HasSum: false }))
                {
                    scalars.Perform(effect);
                }

                finish(scalars);
            }
        );
    }

    private void ReserveTables(ScalarWriter scalars, Sweep sweep, List<Node> tables)
    {
        foreach (Node loop in sweep.Group.Sums.Where(loop => loop.IsStored))
        {
            string reservation = scalars.Reservation(loop, "pass.Tables", tables.IndexOf(loop));
            scalars.Bind(loop, scalars.Local(graph.NameOf(loop) ?? "table", reservation));
        }
    }

    private void WriteSweep(ScalarWriter scalars, Sweep sweep)
    {
        for (int k = 0; k < sweep.ObjectInputs.Length; k++)
        {
            code.Line($"{sweep.ObjectField(k)} = {scalars.Text(sweep.ObjectInputs[k])};");
        }

        if (sweep.Inputs.Length > 0)
        {
            string[] inputs =
            [
                .. sweep.Inputs.Select(input =>
                    scalars.Text(input.Kind == Kind.Bool ? graph.Select(input, graph.One, graph.Zero) : input)
                ),
            ];
            code.Line($"pass.SetInputs([{string.Join(", ", inputs)}]);");
        }

        Node[] sums = [.. sweep.Group.Sums.Where(sum => !sum.IsStored)];
        (Node from, Node to) = sweep.Range;
        string description =
            $"kernel: {kernels.IndexOf(sweep)}, from: {scalars.Text(from)}, to: {scalars.Text(to)}, sums: {sums.Length}, work: {scalars.Text(sweep.Work)}";
        code.Line($"pass.Run<HpcCGKernels, TMode>(ref this, new Hpc::Sweep({description}){Traits(scalars, sweep)});");
        for (int k = 0; k < sums.Length; k++)
        {
            string name = scalars.Names.Fresh(graph.NameOf(sums[k]) ?? "sum");
            code.Line($"var {name} = pass.Sums[{k}];");
            scalars.Bind(sums[k], name);
        }
    }

    private string Traits(ScalarWriter scalars, Sweep sweep)
    {
        List<string> traits = [];
        if (sweep.Group.HasEffects)
        {
            traits.Add(
                sweep.Fusion == Fusion.Gradient
                    ? "Kind = Hpc::SweepKind.WritesGradient"
                    : "Kind = Hpc::SweepKind.Scatters"
            );
        }
        else if (sweep is { Fusion: Fusion.Update, UpdatedAccess: var (stride, start) })
        {
            traits.Add($"Kind = Hpc::SweepKind.Updates, Stride = {stride}, Start = {scalars.Text(start)}");
        }

        if (costs.TryGetValue(sweep, out Node? cost))
        {
            traits.Add($"Cost = {scalars.Text(cost)}");
        }
        if (sweep.IsSerial)
        {
            traits.Add("IsSerial = true");
        }

        return traits.Count == 0 ? "" : $" {{ {string.Join(", ", traits)} }}";
    }
}
