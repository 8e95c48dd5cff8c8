using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>An iterate of a <see cref="ScaledProblem"/>, with what was evaluated there.</summary>
internal sealed unsafe class Point
{
    /// <summary>The variables, and after them any that a barrier method adds.</summary>
    public double* X { get; private set; }

    /// <summary>The multipliers. That of an inequality is at most zero at an answer.</summary>
    public double* Y { get; private set; }

    public double F { get; set; }

    /// <summary>The gradient of f.</summary>
    public double* G { get; private set; }

    /// <summary>The constraints, each of which must be zero or at least zero.</summary>
    public double* C { get; private set; }

    public void Reserve(VectorPool memory, ScaledProblem problem, int added = 0)
    {
        X = memory.Take((long)problem.Variables + added);
        G = memory.Take(problem.Variables);
        Y = memory.Take(problem.Rows);
        C = memory.Take(problem.Rows);
    }

    public void CopyFrom(Point other, ScaledProblem problem)
    {
        F = other.F;
        Elements.Copy(other.X, X, problem.Variables);
        Elements.Copy(other.G, G, problem.Variables);
        Elements.Copy(other.Y, Y, problem.Rows);
        Elements.Copy(other.C, C, problem.Rows);
    }
}
