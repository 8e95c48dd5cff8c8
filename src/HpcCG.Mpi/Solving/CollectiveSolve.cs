using HpcCG.Arguments;
using HpcCG.Evaluation;
using HpcCG.Methods;
using HpcCG.Mpi.Communication;
using HpcCG.Mpi.Hosting;
using HpcCG.Mpi.Partitions;
using HpcCG.Mpi.Sums;

namespace HpcCG.Mpi.Solving;

/// <summary>Checks the arguments of a solve on every rank, and then runs an ordinary solver on a collective host.</summary>
/// <param name="lockstep">The ranks.</param>
/// <param name="objective">This rank's terms.</param>
/// <param name="method">The method, or null.</param>
/// <param name="options">This rank's options, with a number of threads.</param>
internal sealed class CollectiveSolve(Lockstep lockstep, IObjective objective, IMethod? method, MinimizeOptions options)
{
    public MinimizeResult MinimizeSum(Span<double> x)
    {
        CheckSum(x);
        MinimizeOptions shared = ShareOptions(own => new RepeatedPreconditioner(lockstep, own));
        return Solve(new SummedHost(lockstep, objective), new SolveContext(), x, shared);
    }

    public MinimizeResult MinimizePartitioned(Span<double> x, long[] ghosts)
    {
        Layout layout = new(lockstep.Communicator, x.Length);
        CheckOwnArguments(x, leastLength: 0);
        lockstep.Require(() =>
        {
            layout.CheckGhosts(ghosts);
            RefuseDenseMethod();
        });
        Settings.OfPartition(method, options).RequireSame(lockstep);
        MinimizeOptions shared = ShareOptions(own => new GuardedPreconditioner(lockstep, own));
        if (lockstep.Any(options.HasBounds) && !options.HasBounds)
        {
            shared = shared with { LowerBounds = [.. Enumerable.Repeat(double.NegativeInfinity, x.Length)] };
        }

        PartitionedHost host = new(
            lockstep,
            objective,
            layout,
            new Halo(lockstep.Communicator, layout, ghosts),
            shared
        );
        return Solve(host, new SolveContext(new Ranks(host)), x, shared);
    }

    /// <summary>The sum as an objective, once the arguments have passed on every rank.</summary>
    public IObjective SumAt(ReadOnlySpan<double> x)
    {
        CheckSum(x);
        return new SummedObjective(lockstep, objective);
    }

    private void CheckSum(ReadOnlySpan<double> x)
    {
        CheckOwnArguments(x, leastLength: 1);
        Settings.OfSum(x, method, options).RequireSame(lockstep);
    }

    private void CheckOwnArguments(ReadOnlySpan<double> x, int leastLength)
    {
        int length = x.Length;
        int index = 0;
        while (index < length && double.IsFinite(x[index]))
        {
            index++;
        }

        double? flaw = index < length ? x[index] : null;
        lockstep.Require(() =>
        {
            ArgumentNullException.ThrowIfNull(objective);
            if (Constrained.ConstraintSource.IsIn(objective))
            {
                throw Require.Bad(
                    nameof(objective),
                    $"The objective has constraints, which a solve across ranks cannot honour. Solve it with Minimizer."
                );
            }

            if (options.Fixed.Count > 0)
            {
                throw Require.Bad(
                    nameof(options.Fixed),
                    $"A solve across ranks fixes a variable by equal bounds, and not by name."
                );
            }

            Require.InRange(length, leastLength, int.MaxValue, "x.Length");
            OptionsCheck.Run(options, length);
            if (flaw is not null)
            {
                throw Require.Bad(nameof(x), $"x must be finite, but x[{index}] is {flaw}.");
            }
        });
    }

    private void RefuseDenseMethod()
    {
        if (method is Bfgs or DampedBfgs or CgBfgs)
        {
            throw Require.Bad(
                nameof(method),
                $"'{method.Name}' needs a dense matrix, which no rank holds. Use a formula, Lbfgs or the default method."
            );
        }
    }

    /// <summary>The solver must not see what only this rank knows: its clock, its token, its callback or its exceptions.</summary>
    private MinimizeOptions ShareOptions(Func<Preconditioner, Preconditioner> guard) =>
        options with
        {
            TimeLimit = null,
            CancellationToken = lockstep.StopToken,
            Callback = lockstep.Any(options.Callback is not null) ? lockstep.AskCallback : null,
            Preconditioner = options.Preconditioner is { IsGenerated: false, IsNone: false } own
                ? guard(own)
                : options.Preconditioner,
        };

    private MinimizeResult Solve(CollectiveHost host, SolveContext context, Span<double> x, MinimizeOptions shared)
    {
        Solver? solver = null;
        int length = x.Length;
        lockstep.Require(() => solver = new Solver(length, method, shared, context));
        MinimizeResult result = solver!.MinimizeHosted(host, x);
        return new Ending(lockstep, host, context).Agree(result);
    }
}
