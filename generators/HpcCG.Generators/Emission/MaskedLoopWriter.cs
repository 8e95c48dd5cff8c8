using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>
/// Writes an inner loop over consecutive elements, which may be shorter than a vector. It checks each array once, and runs
/// its last iterations as one vector with the other lanes masked off. The caller writes the else, for a check that fails.
/// </summary>
internal sealed class MaskedLoopWriter(ScalarWriter scalars, VectorPlan plan, Width width)
{
    private readonly Graph graph = scalars.Graph;
    private readonly CodeWriter code = scalars.Code;
    private readonly VectorWriter vectors = new(scalars, plan, width);
    private readonly Loop loop = plan.Group.Loops[0];

    public void Write(Dictionary<Node, string> totals)
    {
        foreach (Node invariant in plan.Invariants)
        {
            scalars.Define(invariant);
        }

        string from = scalars.Define(loop.From);
        string to = scalars.Define(loop.To);
        IEnumerable<string> tests = plan.Constraints.Select(constraint => Test(constraint, from, to));
        code.Block(
            $"if ({string.Join(" && ", tests.Prepend(width.IsUsable))})",
            () => vectors.BothScopes([], () => WriteLoop(from, to, totals))
        );
    }

    private string Test(Constraint constraint, string from, string to)
    {
        string[] a = [.. constraint.Arguments.Select(argument => scalars.Get(argument).Within(Precedence.Sum))];
        return constraint.Method switch
        {
            "Within" when constraint.Arguments[0].Is(1) && constraint.Arguments[2].Is(1) =>
                $"Hpc::Data.Holds({a[3]}, {a[1]}, {from}, {to})",
            "Assume" => a[0],
            _ => $"new Hpc::Interior({from}, {to}).Is{constraint.Method}({string.Join(", ", a)})",
        };
    }

    private void WriteLoop(string from, string to, Dictionary<Node, string> totals)
    {
        vectors.BroadcastInvariants();
        Dictionary<Node, string> sums = plan.Sums.ToDictionary(
            sum => sum.Sum,
            sum =>
                sum.Sum.IsStored
                    ? totals[sum.Sum]
                    : scalars.Local((graph.NameOf(sum.Sum) ?? "sum") + "Lanes", width.Zero)
        );
        string i = scalars.CounterName(plan.Level);
        code.Line($"nint {i} = {from};");
        vectors.Locate(i);
        code.Block($"for (; {i} + {width.Count} <= {to}; {i} += {width.Count})", () => WriteBody(i, from, sums));
        code.Block(
            $"if ({i} < {to})",
            () =>
            {
                vectors.Mask = scalars.Local("mask", $"{width.Helpers}.FirstLanes({to} - {i})");
                WriteBody(i, from, sums);
            }
        );
        foreach (KeyValuePair<Node, string> sum in sums.Where(sum => !sum.Key.IsStored))
        {
            code.Line($"{totals[sum.Key]} += {width.Library}.Sum<double>({sum.Value});");
        }
    }

    private void WriteBody(string i, string from, Dictionary<Node, string> sums) =>
        vectors.BothScopes(
            plan.Values,
            () =>
            {
                string mask = vectors.Mask is null ? "" : $", {vectors.Mask}";
                if (vectors.NeedsCounters)
                {
                    vectors.Bind(
                        graph.Index(plan.Level),
                        scalars.Local("counters", $"{width.Library}.CreateSequence<double>({i}, 1.0)")
                    );
                }

                foreach ((Node sum, Node term) in plan.Sums)
                {
                    if (sum.IsStored)
                    {
                        code.Line($"{width.Helpers}.Store({sums[sum]}, {i} - ({from}), {vectors.Text(term)}{mask});");
                    }
                    else if (vectors.Mask is null)
                    {
                        vectors.Accumulate(sums[sum], term);
                    }
                    else
                    {
                        code.Line($"{sums[sum]} += {vectors.Get(term).Within(Precedence.Unary)} & {vectors.Mask};");
                    }
                }

                // Every load comes before the first store, which could otherwise be taken to alias it.
                string[] shares = [.. plan.Scatters.Select(access => vectors.Define(access.Members[0].Node[1]))];
                foreach (
                    (AccessGroup access, string share) in plan.Scatters.Zip(shares, (access, share) => (access, share))
                )
                {
                    code.Line(
                        $"{width.Helpers}.Add({scalars.Target(access.Members[0].Node.Integer)}, {vectors.At(access, 0)}, {share}{mask});"
                    );
                }
            }
        );
}
