using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>A dense Hessian from differences of the Lagrangian's gradient, for functions that give no curvature.</summary>
internal sealed unsafe class DifferencedDerivatives(MatrixResources resources, KktPattern pattern) : IDerivatives
{
    /// <summary>Each Hessian takes a gradient for each variable. With more, a method that needs none is likely to be quicker.</summary>
    private const int MostVariables = 200;

    private readonly VectorPool memory = new(resources);
    private Functions functions = null!;

    public double* Values { get; private set; }

    public DifferencedDerivatives For(Functions source)
    {
        functions = source;
        return this;
    }

    public void Begin(bool mayReuse) { }

    public Differentiation Take(double* x, double weight, double* multipliers)
    {
        (int n, int m) = (functions.Variables, functions.Rows);
        if (n > MostVariables || !KktPattern.FitsInFull(n, m) || !functions.TryCountEvaluation())
        {
            return Differentiation.Failed;
        }

        pattern.MakeDense(n, m);
        memory.Reclaim();
        Values = memory.TakeCleared<double>(pattern.Count);
        double* moved = memory.Take(n);
        double* centre = memory.Take(n);
        double* beside = memory.Take(n);
        double* rows = memory.Take(m);
        functions.WriteJacobian(x, Values + pattern.Starts[n]);
        functions.Evaluate(x, weight, multipliers, centre, rows);
        Elements.Copy(x, moved, n);
        for (int j = 0; j < n; j++)
        {
            moved[j] = Stencil.Around(x[j], functions.LowerBound(j), functions.UpperBound(j)).Far;
            if (moved[j] != x[j] && functions.TryCountEvaluation())
            {
                functions.Evaluate(moved, weight, multipliers, beside, rows);
                AddColumn(j, centre, beside, moved[j] - x[j]);
            }

            moved[j] = x[j];
        }

        return functions.Stop == MinimizeStatus.Running ? Differentiation.Done : Differentiation.Failed;
    }

    /// <summary>An entry off the diagonal is the mean of its two estimates.</summary>
    private void AddColumn(int j, double* centre, double* beside, double step)
    {
        for (int i = 0; i < functions.Variables; i++)
        {
            Values[pattern.Starts[Math.Max(i, j)] + Math.Min(i, j)] +=
                (beside[i] - centre[i]) / step / (i == j ? 1 : 2);
        }
    }
}
