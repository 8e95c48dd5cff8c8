using System.Runtime.InteropServices;

namespace HpcCG.Benchmarks.Peers;

/// <summary>NLopt's SLSQP (Kraft, 1988). It stops when f or x has settled to about eight digits.</summary>
internal sealed unsafe partial class Slsqp : IConstrainedPeer
{
    private const string Library = "libnlopt.so";
    private const double Tolerance = 1e-8;
    private const int MostEvaluations = 2000;

    public string Name => "SLSQP";

    public static IConstrainedPeer? TryLoad() => NativeLibrary.TryLoad(Library, out _) ? new Slsqp() : null;

    public int Minimize(PeerProblem problem, double[] x)
    {
        problem.Forget();
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = Math.Clamp(x[j], problem.Lower[j], problem.Upper[j]);
        }

        using GCHandle<Rows> equations = new(new Rows(problem, areEquations: true));
        using GCHandle<Rows> inequalities = new(new Rows(problem, areEquations: false));
        double* tolerances = stackalloc double[problem.Senses.Length];
        new Span<double>(tolerances, problem.Senses.Length).Fill(Tolerance);
        nint solver = nlopt_create(Algorithm, x.Length);
        nlopt_set_lower_bounds(solver, problem.Lower);
        nlopt_set_upper_bounds(solver, problem.Upper);
        nlopt_set_min_objective(solver, &Value, GCHandle<Rows>.ToIntPtr(equations));
        nlopt_add_equality_mconstraint(
            solver,
            equations.Target.Count,
            &Values,
            GCHandle<Rows>.ToIntPtr(equations),
            tolerances
        );
        nlopt_add_inequality_mconstraint(
            solver,
            inequalities.Target.Count,
            &Values,
            GCHandle<Rows>.ToIntPtr(inequalities),
            tolerances
        );
        nlopt_set_ftol_rel(solver, Tolerance);
        nlopt_set_xtol_rel(solver, Tolerance);
        nlopt_set_maxeval(solver, MostEvaluations);
        nlopt_optimize(solver, x, out _);
        int evaluations = nlopt_get_numevals(solver);
        nlopt_destroy(solver);
        return evaluations;
    }

    private static int Algorithm => field = field > 0 ? field : nlopt_algorithm_from_string("LD_SLSQP");

    [UnmanagedCallersOnly]
    private static double Value(int n, double* x, double* gradient, nint rows)
    {
        PeerProblem problem = GCHandle<Rows>.FromIntPtr(rows).Target.Problem;
        problem.Evaluate(x);
        if (gradient is not null)
        {
            problem.Gradient.CopyTo(new Span<double>(gradient, n));
        }

        return problem.Value;
    }

    [UnmanagedCallersOnly]
    private static void Values(int m, double* values, int n, double* x, double* jacobian, nint handle)
    {
        Rows rows = GCHandle<Rows>.FromIntPtr(handle).Target;
        rows.WriteValues(x, values);
        if (jacobian is not null)
        {
            rows.WriteJacobian(x, new Span<double>(jacobian, m * n));
        }
    }

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int nlopt_algorithm_from_string(string name);

    [LibraryImport(Library)]
    private static partial nint nlopt_create(int algorithm, int n);

    [LibraryImport(Library)]
    private static partial void nlopt_destroy(nint solver);

    [LibraryImport(Library)]
    private static partial void nlopt_set_lower_bounds(nint solver, [In] double[] bounds);

    [LibraryImport(Library)]
    private static partial void nlopt_set_upper_bounds(nint solver, [In] double[] bounds);

    [LibraryImport(Library)]
    private static partial void nlopt_set_min_objective(
        nint solver,
        delegate* unmanaged<int, double*, double*, nint, double> value,
        nint data
    );

    [LibraryImport(Library)]
    private static partial void nlopt_add_equality_mconstraint(
        nint solver,
        int m,
        delegate* unmanaged<int, double*, int, double*, double*, nint, void> values,
        nint data,
        double* tolerances
    );

    [LibraryImport(Library)]
    private static partial void nlopt_add_inequality_mconstraint(
        nint solver,
        int m,
        delegate* unmanaged<int, double*, int, double*, double*, nint, void> values,
        nint data,
        double* tolerances
    );

    [LibraryImport(Library)]
    private static partial void nlopt_set_ftol_rel(nint solver, double tolerance);

    [LibraryImport(Library)]
    private static partial void nlopt_set_xtol_rel(nint solver, double tolerance);

    [LibraryImport(Library)]
    private static partial void nlopt_set_maxeval(nint solver, int evaluations);

    [LibraryImport(Library)]
    private static partial int nlopt_get_numevals(nint solver);

    [LibraryImport(Library)]
    private static partial void nlopt_optimize(nint solver, [In, Out] double[] x, out double value);

    /// <summary>The equations, or else the inequalities, each of which NLopt wants to be at most zero.</summary>
    private sealed class Rows
    {
        /// <summary>For each constraint, its place among these, or -1.</summary>
        private readonly int[] places;

        public Rows(PeerProblem problem, bool areEquations)
        {
            Problem = problem;
            places = new int[problem.Senses.Length];
            for (int k = 0; k < places.Length; k++)
            {
                places[k] = problem.Senses[k] == Sense.Equal == areEquations ? Count++ : -1;
            }
        }

        public PeerProblem Problem { get; }

        public int Count { get; }

        public void WriteValues(double* x, double* values)
        {
            Problem.Evaluate(x);
            for (int k = 0; k < places.Length; k++)
            {
                if (places[k] >= 0)
                {
                    values[places[k]] = SignOf(k) * Problem.Values[k];
                }
            }
        }

        public void WriteJacobian(double* x, Span<double> jacobian)
        {
            int n = Problem.Lower.Length;
            ReadOnlySpan<double> slopes = Problem.Jacobian(x);
            jacobian.Clear();
            for (int entry = 0; entry < slopes.Length; entry++)
            {
                (int row, int column) = Problem.Entries[Problem.HessianEntries + entry];
                if (places[row - n] >= 0)
                {
                    jacobian[(places[row - n] * n) + column] = SignOf(row - n) * slopes[entry];
                }
            }
        }

        private double SignOf(int constraint) => Problem.Senses[constraint] == Sense.AtLeast ? -1 : 1;
    }
}
