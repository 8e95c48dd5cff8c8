using HpcCG.Arguments;
using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>Constraints that the generator has not read. Those that are given no slopes are differenced.</summary>
internal sealed unsafe class HandWrittenFunctions(MatrixResources resources) : Functions(resources)
{
    private readonly VectorPool memory = new(resources);
    private readonly Threading.Deadline deadline = resources.Deadline;
    private double* moved;
    private double* centre;
    private double* column;
    private bool* hasSlopes;

    public IConstrained? Source { get; set; }

    public override double Evaluate(double* x, double weight, double* multipliers, double* gradient, double* values)
    {
        Pass.Point = Pass.Direction = x;
        Pass.Aim(gradient, bands: 1);
        new Span<double>(gradient, Length).Fill(double.NaN);
        double value = weight * Host.Gradient(Pass);
        for (int i = 0; i < Length; i++)
        {
            gradient[i] *= weight;
        }

        TakeOwn(x);
        Own.Values.CopyTo(new Span<double>(values, Count));
        if (multipliers is null)
        {
            return value;
        }

        for (int row = 0; row < Count; row++)
        {
            value += multipliers[row] == 0 ? 0 : multipliers[row] * values[row];
        }

        AddSlopes(x, multipliers, gradient, rowStride: 0);
        return value;
    }

    public override void WriteJacobian(double* x, double* jacobian)
    {
        Elements.Clear(jacobian, Count * Length);
        TakeOwn(x);
        AddSlopes(x, factors: null, jacobian, rowStride: Length);
    }

    public override void Release()
    {
        base.Release();
        Source = ConstraintSource.Release(Source);
    }

    protected override void Constrain(ReadOnlySpan<double> x) => Source!.Constrain(x, Own);

    protected override void Prepare()
    {
        BeginPass(Length);
        memory.Reclaim();
        moved = memory.Take(Length);
        centre = memory.Take(Count);
        column = memory.Take(Count);
        hasSlopes = memory.Take<bool>(Count);
    }

    /// <summary>Adds each row of the Jacobian, times its factor, to its place. The user's constraints are those at x.</summary>
    private void AddSlopes(double* x, double* factors, double* target, int rowStride)
    {
        Span<bool> isGiven = new(hasSlopes, Count);
        isGiven.Clear();
        foreach ((int row, int variable, double slope) in Own.Slopes)
        {
            isGiven[row] = true;
            Add(row, Require.InRange(variable, 0, Length - 1), slope);
        }

        Own.Values.CopyTo(new Span<double>(centre, Count));
        Elements.Copy(x, moved, Length);
        for (int i = 0, end = isGiven.Contains(false) ? Length : 0; i < end && !deadline.HasPassed; i++)
        {
            Difference(i);
            for (int row = 0; row < Count; row++)
            {
                Add(row, i, isGiven[row] ? 0 : column[row]);
            }
        }

        void Add(int row, int variable, double slope) =>
            target[((long)row * rowStride) + variable] +=
                factors is null ? slope
                : factors[row] == 0 ? 0
                : factors[row] * slope;
    }

    /// <summary>A column of the Jacobian, from the parabola through three points.</summary>
    private void Difference(int variable)
    {
        Elements.Clear(column, Count);
        double x = moved[variable];
        (double near, double far) = Stencil.Around(x, LowerBound(variable), UpperBound(variable));
        (double a, double b) = (near - x, far - x);
        if (a != 0 && b != 0 && a != b)
        {
            AddChanges(variable, near, b / (a * (b - a)));
            AddChanges(variable, far, a / (b * (a - b)));
            moved[variable] = x;
        }
    }

    private void AddChanges(int variable, double to, double factor)
    {
        moved[variable] = to;
        TakeOwn(moved);
        for (int row = 0; row < Count; row++)
        {
            column[row] += double.IsInfinity(centre[row]) ? 0 : factor * (Own.Values[row] - centre[row]);
        }
    }
}
