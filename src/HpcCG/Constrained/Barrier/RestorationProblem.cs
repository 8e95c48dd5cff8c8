using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>
/// Minimises the sum of the constraints' violations, near a point. Each constraint gets two more variables, which take up its excess
/// and its shortfall at a cost (Wächter and Biegler, 2006, section 3.3).
/// </summary>
internal sealed unsafe class RestorationProblem(MatrixResources resources, ScaledProblem problem)
    : BarrierProblem(resources, problem)
{
    public const double Cost = 1000;

    private readonly VectorPool memory = new(resources);
    private double* centre;
    private double* nearness;

    public override double Weight => 0;

    private int FirstElastic => Length - (2 * Problem.Rows);

    public override void Begin()
    {
        base.Begin();
        for (int k = 0; k < Problem.Rows; k++)
        {
            Add(k, sign: -1);
            Add(k, sign: 1);
        }

        memory.Reclaim();
        centre = memory.Take(Problem.Variables);
        nearness = memory.Take(Problem.Variables);
    }

    /// <summary>Stays near this point, and gives it the excesses and shortfalls that are best for it.</summary>
    public void CentreOn(Point point, double* residuals, double mu)
    {
        for (int j = 0; j < Problem.Variables; j++)
        {
            centre[j] = point.X[j];
            nearness[j] = 1 / Math.Max(1, centre[j] * centre[j]);
        }

        double* elastic = point.X + FirstElastic;
        for (int k = 0; k < Problem.Rows; k++)
        {
            double size = Cost * Math.Abs(residuals[k]);
            double lesser = mu * (1 + (mu / (double.Hypot(mu, size) + size))) / (2 * Cost);
            elastic[2 * k] = lesser + Math.Max(residuals[k], 0);
            elastic[(2 * k) + 1] = lesser + Math.Max(-residuals[k], 0);
        }
    }

    public override double ValueAt(Point point, double mu)
    {
        (double distance, double violation) = (0, 0);
        for (int j = 0; j < Problem.Variables; j++)
        {
            distance += nearness[j] * (point.X[j] - centre[j]) * (point.X[j] - centre[j]);
        }

        for (int i = FirstElastic; i < Length; i++)
        {
            violation += point.X[i];
        }

        return (Cost * violation) + (Math.Sqrt(mu) * distance / 2);
    }

    public override void WriteGradient(Point point, double mu, double* gradient)
    {
        WriteCurvature(mu, gradient);
        for (int j = 0; j < Problem.Variables; j++)
        {
            gradient[j] *= point.X[j] - centre[j];
        }

        new Span<double>(gradient + FirstElastic, 2 * Problem.Rows).Fill(Cost);
    }

    public override void WriteCurvature(double mu, double* diagonal)
    {
        Elements.Clear(diagonal, Length);
        Elements.AddScaled(diagonal, Math.Sqrt(mu), nearness, Problem.Variables);
    }
}
