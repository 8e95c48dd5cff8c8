using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>
/// The quickest loop for a query may compute more items than LINQ does, or fewer, or at another time. This finds where that
/// could show, once the whole method has been read. The method is then read again in LINQ's own order, or refused.
/// </summary>
internal sealed class QueryOrder(ReadingContext context, BlockBuilder blocks)
{
    private const string Advice = "write it as a loop, or call ToArray first";

    private readonly List<(IMethodSymbol Lambda, List<Statement> Body)> applications = [];
    private readonly List<(IMethodSymbol Lambda, IMethodSymbol Inner)> nestings = [];
    private readonly List<Untimely> untimely = [];
    private readonly List<(Query Query, IOperation At)> unknownExtents = [];
    private List<Statement> consumer = [];

    /// <summary>The function, if an earlier reading found that it has an effect.</summary>
    public IMethodSymbol[] EffectsOf(Value? function) =>
        function is Closure closure && context.Assumptions.LambdasWithEffects.Contains(closure.Method)
            ? [closure.Method]
            : [];

    /// <summary>Whether an earlier reading found that the operator's consumer changes what its source reads.</summary>
    public bool IsDisturbed(IOperation call) => context.Assumptions.DisturbedCalls.Contains(call.Syntax);

    /// <summary>Reads one call of a query's lambda.</summary>
    public Value Apply(Closure function, Func<Value> read)
    {
        Value result = new Nothing();
        List<Statement> body = blocks.Capture(() => result = read());
        blocks.EmitAll(body);
        applications.Add((function.Method, body));
        if (result is Query { HasEffects: true } query)
        {
            nestings.AddRange(query.Effects.Select(inner => (function.Method, inner)));
            if (context.Assumptions.LambdasWithEffects.Add(function.Method))
            {
                throw new RereadException();
            }
        }

        return result;
    }

    /// <summary>Reads code that runs a query to get something from it.</summary>
    public T Consume<T>(Func<T> read)
    {
        List<Statement> outer = consumer;
        List<Statement> own = consumer = [];
        try
        {
            T result = default!;
            own.AddRange(blocks.Capture(() => result = read()));
            blocks.EmitAll(own);
            return result;
        }
        finally
        {
            consumer = outer;
        }
    }

    /// <summary>The source of an operator that computes its items earlier or later than LINQ does.</summary>
    public Query Watch(Query source, IOperation call) =>
        source with
        {
            Visit = (k, sink) =>
            {
                Untimely watched = new(call, consumer);
                void Take(Value item)
                {
                    watched.Items.AddRange(item.Parts);
                    List<Statement> rest = blocks.Capture(() => sink.Take(item));
                    watched.Downstream.AddRange(rest);
                    blocks.EmitAll(rest);
                }

                watched.Both.AddRange(blocks.Capture(() => source.Visit(k, sink with { Take = Take })));
                blocks.EmitAll(watched.Both);
                untimely.Add(watched);
            },
        };

    /// <summary>Refuses the method if it matters how many of these items are computed.</summary>
    public void RequireNoEffect(Query query, IOperation at) => unknownExtents.Add((query, at));

    /// <summary>The refusals. It starts the reading again if it has found something new.</summary>
    public IEnumerable<Finding> Check(Procedure procedure)
    {
        if (applications.Count + untimely.Count == 0)
        {
            return [];
        }

        BlockEffects effects = new(procedure);
        IMethodSymbol[] withEffects =
        [
            .. applications.Where(call => effects.Any(call.Body)).Select(call => call.Lambda),
        ];
        Untimely[] disturbed = [.. untimely.Where(watched => IsDisturbed(watched, effects))];
        Assumptions known = context.Assumptions;
        if (
            withEffects.Count(known.LambdasWithEffects.Add)
                + disturbed.Count(d => known.DisturbedCalls.Add(d.Call.Syntax))
            > 0
        )
        {
            throw new RereadException();
        }

        // Which items LINQ computes is not a documented part of it.
        context.NeedsCheck |= applications.Any(call => effects.Writes(call.Body).Any());
        return disturbed
            .Select(watched =>
                Refusals.Unsupported(watched.Call, $"what takes its items changes what gives them; {Advice}")
            )
            .Concat(
                unknownExtents
                    .Where(use => HasVisibleEffect(use.Query, effects))
                    .Select(use =>
                        Refusals.Unsupported(
                            use.At,
                            $"a lambda before it has an effect, and LINQ may skip some of its calls; {Advice}"
                        )
                    )
            )
            .Select(refusal => refusal.Finding);
    }

    private static bool IsDisturbed(Untimely watched, BlockEffects effects)
    {
        Statement[] source = [.. Statement.Flatten(watched.Both).Except(Statement.Flatten(watched.Downstream))];
        Statement[] others = [.. Statement.Flatten(watched.Consumer).Except(source)];
        HashSet<Variable> outer = [.. effects.Writes(watched.Consumer)];
        bool Changes(Statement[] writers, IEnumerable<Node> reads) =>
            effects.Targets(writers).Where(outer.Contains).Intersect(effects.Reads(reads)).Any();
        return Changes(others, source.SelectMany(s => s.Expressions).Concat(watched.Items))
            || Changes(source, others.SelectMany(s => s.Expressions));
    }

    private bool HasVisibleEffect(Query query, BlockEffects effects)
    {
        HashSet<ISymbol> lambdas = LambdasRunBy(query);
        return applications.Any(call => lambdas.Contains(call.Lambda) && effects.Writes(call.Body).Any(effects.IsLive));
    }

    /// <summary>Its lambdas with effects, and those of the queries that they return.</summary>
    private HashSet<ISymbol> LambdasRunBy(Query query)
    {
        HashSet<ISymbol> lambdas = new(query.Effects, SymbolEqualityComparer.Default);
        int known;
        do
        {
            known = lambdas.Count;
            lambdas.UnionWith([.. nestings.Where(pair => lambdas.Contains(pair.Lambda)).Select(pair => pair.Inner)]);
        } while (lambdas.Count > known);
        return lambdas;
    }

    /// <summary>One visit to the source of such an operator.</summary>
    /// <param name="Call">The operator.</param>
    /// <param name="Consumer">All the code that runs its query.</param>
    private sealed record Untimely(IOperation Call, List<Statement> Consumer)
    {
        /// <summary>The source's statements, with those that take its items among them.</summary>
        public List<Statement> Both { get; } = [];

        public List<Statement> Downstream { get; } = [];

        /// <summary>An item may be a load that has not been made yet.</summary>
        public List<Node> Items { get; } = [];
    }
}
