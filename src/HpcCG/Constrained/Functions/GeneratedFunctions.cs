using System.Numerics;
using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>Runs the programs that the generator made of a Lagrangian.</summary>
internal sealed unsafe class GeneratedFunctions(MatrixResources resources) : Functions(resources)
{
    private readonly VectorPool memory = new(resources);
    private LagrangianTraits traits;
    private double* slopes;
    private double* unit;
    private int size;

    protected override LagrangianTraits Traits => traits;

    /// <summary>What <see cref="TryMultiply"/> multiplies by: an element for each variable, and then for each row.</summary>
    public Vector<double>* Seeds => (Vector<double>*)Pass.ReserveSeeds((long)size * Vector<double>.Count);

    /// <summary>What it gave.</summary>
    public Vector<double>* Products => (Vector<double>*)Pass.Lagrangian.Output;

    public override double Evaluate(double* x, double weight, double* multipliers, double* gradient, double* values)
    {
        MoveTo(x, weight, multipliers);
        if (!RunFast(LagrangianGoal.Gradient, slopes, size) && !RunOrThrow(LagrangianGoal.CarefulProducts))
        {
            new Span<double>(slopes, size).Fill(double.NaN);
        }

        Elements.Copy(slopes, gradient, Variables);
        Elements.Copy(slopes + Variables, values, Rows);
        return double.IsNaN(slopes[size - 1]) ? double.NaN : Pass.Buffers.Total(KernelContract.ResultTotal);
    }

    public override void WriteJacobian(double* x, double* jacobian)
    {
        Elements.Clear(unit, Rows);
        for (int row = 0; row < Rows; row++)
        {
            unit[row] = 1;
            Evaluate(x, weight: 0, unit, jacobian + ((long)row * Variables), unit + Rows);
            unit[row] = 0;
        }
    }

    /// <summary>Sets the point of the next products or pattern.</summary>
    public void MoveTo(double* x, double weight, double* multipliers)
    {
        Elements.Copy(x, Pass.Point, Variables);
        if (multipliers is null)
        {
            Elements.Clear(Pass.Point + Variables, Rows);
        }
        else
        {
            Elements.Copy(multipliers, Pass.Point + Variables, Rows);
        }

        Pass.Point[size - 1] = weight;
    }

    /// <summary>Multiplies the seeds by the matrix of second derivatives in the variables and the multipliers.</summary>
    public bool TryMultiply() =>
        RunFast(LagrangianGoal.Products, (double*)Products, size * Vector<double>.Count)
        || RunOrThrow(LagrangianGoal.CarefulProducts);

    /// <summary>For each variable and row, the number of the set of variables that its slope depends on. Empty if that fails.</summary>
    public ReadOnlySpan<double> Trace(IndexSets sets)
    {
        Pass.Lagrangian.IndexSets = sets;
        sets.Begin(Variables, size);
        return RunOrThrow(LagrangianGoal.Pattern) && !sets.IsFull ? new(Products, size - 1) : [];
    }

    protected override void Constrain(ReadOnlySpan<double> x)
    {
        traits = Host.Shape.Lagrangian;
        if ((traits & LagrangianTraits.HasConstraints) != 0)
        {
            Host.Constrain(x, Own);
        }
    }

    protected override void Prepare()
    {
        size = checked(Variables + Rows + 1);
        BeginPass(size);
        memory.Reclaim();
        Pass.Point = Pass.Direction = memory.Take(size);
        slopes = memory.Take(size);
        unit = memory.Take(2L * Rows);
        Pass.Aim(slopes, bands: 1);
        Lagrangian lagrangian = Pass.Lagrangian;
        (lagrangian.Variables, lagrangian.Kinks, lagrangian.Constraints) = (Length, Slacks, Count);
        lagrangian.Output = memory.Take((long)size * Vector<double>.Count);
        NativeMemory.Clear(Seeds, (nuint)size * (nuint)sizeof(Vector<double>));
    }

    protected override ReadOnlySpan<double> ListKinks(double* x)
    {
        MoveTo(x, weight: 1, multipliers: null);
        bool hasKinks = (traits & LagrangianTraits.HasKinks) != 0 && RunOrThrow(LagrangianGoal.Kinks);
        return hasKinks ? CollectionsMarshal.AsSpan(Pass.Lagrangian.KinkValues) : [];
    }

    private bool Run(LagrangianGoal goal)
    {
        bool isComplete;
        do
        {
            ClearResults(goal);
            isComplete = Host.Lagrangian(Pass, goal);
            Pass.Buffers.DropObjects();
        } while (Pass.Buffers.HasGrownList);
        return isComplete;
    }

    /// <summary>A fast program may turn a NaN that nothing uses into one of its results.</summary>
    private bool RunFast(LagrangianGoal goal, double* results, int length) =>
        Run(goal) && !LoopRun.HasNaN(new ReadOnlySpan<double>(results, length));

    /// <summary>Where a careful program gives up, the user's own methods throw. If they do not, the point has no derivatives.</summary>
    private bool RunOrThrow(LagrangianGoal goal)
    {
        if (Run(goal))
        {
            return true;
        }

        Host.UserValue(new ReadOnlySpan<double>(Pass.Point, Length));
        TakeOwn(Pass.Point);
        return false;
    }

    [MethodImpl(AggressiveInlining)]
    private void ClearResults(LagrangianGoal goal)
    {
        Pass.Lagrangian.KinkValues.Clear();
        if (goal is LagrangianGoal.Gradient or LagrangianGoal.CarefulProducts)
        {
            Elements.Clear(slopes, size);
        }

        if (goal != LagrangianGoal.Gradient)
        {
            NativeMemory.Clear(Products, (nuint)size * (nuint)sizeof(Vector<double>));
        }
    }
}
