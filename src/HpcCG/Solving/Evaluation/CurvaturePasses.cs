using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;
using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>The passes that take second derivatives at an engine's current point.</summary>
internal sealed unsafe class CurvaturePasses(SolveContext context)
{
    private HessianSink? sink;

    /// <summary>What an assembly costs beyond its entries, in the units of <see cref="Costs"/>.</summary>
    public double ProbingCost => context.Objective.HasMatrixToProbe ? Probed.Cost : 0;

    private ProbedCurvature Probed => field ??= new ProbedCurvature(context);

    private Pass Pass => context.Engine.Pass;

    /// <summary>Whether <see cref="Assemble"/> has a matrix to give. Finding its pattern may cost up to the budget.</summary>
    public bool TryFindPattern(double budget) =>
        context.Objective.Shape.HasEntries || (context.Objective.HasMatrixToProbe && Probed.TryFindPattern(budget));

    /// <summary>The Jacobian of a fit's residuals at the point. Null where it is too large or not finite.</summary>
    public DenseJacobian? TakeJacobian() =>
        context.Engine.Jacobian.TryEvaluate(context.Engine.BeginPassAtPoint()) ? context.Engine.Jacobian : null;

    [MethodImpl(AggressiveOptimization)]
    public void FillBands(double* bands)
    {
        ObjectiveHost host = context.Engine.BeginPassAtPoint();
        Pass.Aim(bands, context.Objective.Shape.Bands);
        for (int band = 0; band < context.Objective.Shape.Bands; band++)
        {
            Pass.Loops.Run(new Clear(bands + (band * Pass.BandStride)));
        }

        host.Hessian(Pass);
    }

    /// <summary>Hands the whole Hessian to a builder: the exact one, or with squares left linear.</summary>
    public void Assemble(MatrixBuilder builder, bool isExact)
    {
        if (!context.Objective.Shape.HasEntries)
        {
            Probed.AddTo(builder);
            return;
        }

        ObjectiveHost host = context.Engine.BeginPassAtPoint();
        sink ??= new HessianSink();
        sink.Open(builder, context.Variables.Length, isExact);
        host.HessianEntries(Pass, sink);
        sink.Flush();
    }

    /// <summary>Sets the product to the Hessian times d.</summary>
    public void Multiply(double* product) => BeginProduct(product).HessianProduct(Pass);

    /// <summary>The same for another vector. It leaves the direction alone.</summary>
    public void Multiply(double* product, double* vector)
    {
        ObjectiveHost host = BeginProduct(product);
        Pass.Direction = vector;
        try
        {
            host.HessianProduct(Pass);
        }
        finally
        {
            Pass.Direction = context.Engine.D;
        }
    }

    /// <summary>The same for the Gauss-Newton matrix. See <see cref="IKernels.GaussNewtonProduct"/>.</summary>
    public (double Squares, double Others) MultiplyGaussNewton(double* product) =>
        BeginProduct(product).GaussNewtonProduct(Pass);

    /// <summary>The second derivative of f along a vector. It leaves the direction alone.</summary>
    public double Along(double* vector)
    {
        ObjectiveHost host = context.Engine.BeginPassAtPoint();
        context.Engine.ForgetTaylor();
        Pass.Direction = vector;
        try
        {
            host.Taylor(Pass);
            return 2 * context.Variables.Ranks.Sum(Pass.Taylor[2]);
        }
        finally
        {
            Pass.Direction = context.Engine.D;
        }
    }

    private ObjectiveHost BeginProduct(double* product)
    {
        ObjectiveHost host = context.Engine.BeginPassAtPoint();
        Pass.Aim(product, bands: 1);
        Pass.Loops.Run(new Clear(product));
        return host;
    }
}
