using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>Turns the numbers that a counted loop carries into recurrences, so that the rest of its body can read their histories.</summary>
internal sealed class Recurrences(Graph graph, int level, LoopRange range, Node to, Bindings entry, Site site)
{
    /// <summary>Adds each such variable to the range, and returns the iteration in terms of the histories.</summary>
    public Iteration Extract(Iteration iteration, Variable[] candidates)
    {
        // A variable that is declared inside the loop does not outlive an iteration, so what it copies is not thereby read.
        HashSet<Node> read =
        [
            .. Opaques(
                iteration,
                iteration
                    .Next.Keys.Where(variable => entry[variable] is not null)
                    .Select(variable => WhatItReads(iteration, variable))
            ),
        ];
        List<Variable> carried = [.. candidates.Where(variable => read.Contains(iteration.Start[variable]))];
        while (
            carried
                .Select(variable => Closure(iteration, variable, carried))
                .OfType<Variable[]>()
                .OrderBy(set => set.Length)
                .FirstOrDefault()
                is { } states
        )
        {
            iteration = Extract(states, iteration);
            carried.RemoveAll(states.Contains);
        }

        return iteration;
    }

    private static IEnumerable<Node> Opaques(Iteration iteration, IEnumerable<Node> roots) =>
        Walk.Reachable(roots, node => node.HasOpaque && node.Id >= iteration.FirstFresh)
            .Where(node => node.Op == Op.Opaque && node.Id >= iteration.FirstFresh);

    /// <summary>The variable and all that its next value depends on, or null if that includes anything else that is carried.</summary>
    private static Variable[]? Closure(Iteration iteration, Variable first, List<Variable> carried)
    {
        List<Variable> states = [first];
        for (int k = 0; k < states.Count; k++)
        {
            Node next = iteration.Next[states[k]];
            Variable?[] sources =
            [
                .. Opaques(iteration, [next])
                    .Select(start => carried.Find(variable => iteration.Start[variable] == start)),
            ];
            if (
                sources.Contains(null)
                || Walk.Reachable([next], node => node.HasCall).Any(node => node is { Op: Op.Call, HasOpaque: true })
            )
            {
                return null;
            }

            states.AddRange([.. sources.OfType<Variable>().Except(states)]);
        }

        return [.. states];
    }

    /// <summary>A total or a flag passes its own earlier value on without reading it.</summary>
    private Node WhatItReads(Iteration iteration, Variable variable) =>
        !iteration.Start.ContainsKey(variable)
            ? iteration.Next[variable]
            : iteration.Increment(graph, variable)
                ?? iteration.SoleWrite(graph, variable, level)?.When
                ?? iteration.Next[variable];

    private Iteration Extract(Variable[] states, Iteration iteration)
    {
        Substitution Replace(Func<int, Node> value) =>
            new(graph, Enumerable.Range(0, states.Length).ToDictionary(k => iteration.Start[states[k]], value));

        Substitution byState = Replace(k => graph.Name(graph.State(level, k), states[k].Name));
        Node[] steps =
        [
            range.From,
            to,
            .. states.Select(state => entry[state]!),
            .. states.Select(state => byState.Apply(iteration.Next[state])),
        ];
        Node loop = graph.Loop(range.Step == 1 ? Loops.Forward : Loops.Backward, level, steps);
        Recurrence recurrence = new(graph, graph.Name(graph.Locate(loop, site), states[0].Name));
        for (int k = 0; k < states.Length; k++)
        {
            range.Starts[states[k]] = graph.Name(recurrence.Before(k), states[k].Name);
            range.Finals[states[k]] = recurrence.Final(k);
        }

        Substitution byHistory = Replace(recurrence.Before);
        return iteration with
        {
            Next = iteration.Next.ToDictionary(next => next.Key, next => byHistory.Apply(next.Value)),
        };
    }
}
