using HpcCG.Constrained;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;

namespace HpcCG.Tests.Support;

/// <summary>Runs the kernels of a generated Lagrangian, as a solve does.</summary>
internal sealed unsafe class LagrangianProbe
{
    private readonly SolveContext context = new();
    private readonly GeneratedFunctions functions;
    private readonly KktPattern pattern;
    private readonly SweptDerivatives derivatives;

    public LagrangianProbe(IObjective objective, double[] start)
    {
        MatrixResources resources = context.Matrices.Resources;
        context.Objective.Bind(objective);
        functions = new GeneratedFunctions(resources);
        pattern = new KktPattern(resources);
        derivatives = new SweptDerivatives(resources, pattern, functions);
        functions.Begin(context.Objective.Host, start, new(), new Budget(int.MaxValue, context.Deadline));
        derivatives.Begin(mayReuse: false);
    }

    public int Entries => pattern.Count;

    public (double Value, double[] Gradient, double[] Values) Evaluate(double[] x, double[] multipliers)
    {
        (double[] gradient, double[] values) = (new double[x.Length], new double[functions.Rows]);
        fixed (
            double* point = x,
                y = multipliers,
                slopes = gradient,
                rows = values
        )
        {
            return (functions.Evaluate(point, weight: 1, y, slopes, rows), gradient, values);
        }
    }

    /// <summary>The Hessian's rows, and then the Jacobian's.</summary>
    public double[][] Differentiate(double[] x, double[] multipliers)
    {
        fixed (
            double* point = x,
                y = multipliers
        )
        {
            Assert.NotEqual(Differentiation.Failed, derivatives.Take(point, weight: 1, y));
        }

        double[][] rows = [.. Enumerable.Range(0, pattern.Size).Select(_ => new double[x.Length])];
        for (int row = 0; row < rows.Length; row++)
        {
            for (int entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
            {
                int column = pattern.Columns[entry];
                rows[row][column] = derivatives.Values[entry];
                if (row < x.Length)
                {
                    rows[column][row] = derivatives.Values[entry];
                }
            }
        }

        return rows;
    }
}
