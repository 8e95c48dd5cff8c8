using System.Numerics;

namespace HpcCG.LinearAlgebra;

/// <summary>Linear interpolation along one axis, on which coarse cell i lies at fine cell 2 i.</summary>
internal readonly unsafe struct GridTransfer(GridLevel fine, GridLevel coarse, int axis)
{
    /// <summary>How a stencil point's number changes along the axis.</summary>
    private int PointStep =>
        axis == 0 ? 1
        : axis == 1 ? 3
        : 9;

    private nint Step => fine.OffsetOf(GridLevel.Center + PointStep);

    private int LineCount => coarse.Shape.Fields * coarse.Shape.Y * coarse.Shape.Z;

    public static GridShape Coarsen(GridShape shape, int axis) =>
        axis switch
        {
            0 => shape with { X = (shape.X / 2) + 1 },
            1 => shape with { Y = (shape.Y / 2) + 1 },
            _ => shape with { Z = (shape.Z / 2) + 1 },
        };

    /// <summary>The Galerkin stencil, which keeps a positive matrix positive.</summary>
    public void CoarsenStencil()
    {
        for (int point = GridLevel.Center; point < GridLevel.Center + coarse.StoredPoints; point++)
        {
            int side = (point / PointStep % 3) - 1;
            double* target = coarse.Coefficients(point);
            double* own = fine.Coefficients(point - (side * PointStep));
            if (side != 0)
            {
                double* along = fine.Coefficients(point);
                Restrict(target, own + (side * Step), along, along + (side * Step), 0.25, 0.5);
                continue;
            }

            double* before = fine.Coefficients(point - PointStep);
            double* after = fine.Coefficients(point + PointStep);
            Restrict(target, own, own - Step, own + Step, 1, 0.25);
            Restrict(target, own, before, after, 0, 0.5);
            Restrict(target, own, after - Step, before + Step, 0, 0.5);
        }
    }

    public void Restrict(double* vector)
    {
        NativeMemory.Clear(coarse.Right, (nuint)(coarse.FieldStride * coarse.Shape.Fields * sizeof(double)));
        Restrict(coarse.Right, vector, vector - Step, vector + Step, 1, 0.5);
    }

    /// <summary>Adds the coarse solution to the fine one. What lands on the border meets only coefficients of zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Interpolate()
    {
        nint next = coarse.OffsetOf(GridLevel.Center + PointStep);
        nint stride = axis == 0 ? 2 : 1;
        for (int line = 0; line < LineCount; line++)
        {
            (nint onFine, nint onCoarse) = Locate(line);
            double* source = coarse.Solution + onCoarse;
            AddLine(fine.Solution + onFine, stride, source, source, source, 1, 1, 0);
            AddLine(fine.Solution + onFine + Step, stride, source, source, source + next, 1, 0, 0.5);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Restrict(double* target, double* a, double* b, double* c, double onA, double onOthers)
    {
        for (int line = 0; line < LineCount; line++)
        {
            (nint onFine, nint onCoarse) = Locate(line);
            AddLine(target + onCoarse, 1, a + onFine, b + onFine, c + onFine, axis == 0 ? 2 : 1, onA, onOthers);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private (nint Fine, nint Coarse) Locate(int line)
    {
        (int plane, int y) = Math.DivRem(line, coarse.Shape.Y);
        (int field, int z) = Math.DivRem(plane, coarse.Shape.Z);
        return (fine.LineAt(field, axis == 1 ? 2 * y : y, axis == 2 ? 2 * z : z), coarse.LineAt(field, y, z));
    }

    /// <summary>Adds onA a + onOthers (b + c) along a coarse line.</summary>
    [MethodImpl(AggressiveInlining)]
    private void AddLine(
        double* target,
        nint targetStride,
        double* a,
        double* b,
        double* c,
        nint stride,
        double onA,
        double onOthers
    )
    {
        nint count = coarse.Shape.X;
        nint i = 0;
        for (; axis > 0 && i + Vector<double>.Count <= count; i += Vector<double>.Count)
        {
            Vector<double> share = (onA * Vector.Load(a + i)) + (onOthers * (Vector.Load(b + i) + Vector.Load(c + i)));
            (Vector.Load(target + i) + share).Store(target + i);
        }

        for (; i < count; i++)
        {
            target[i * targetStride] += (onA * a[i * stride]) + (onOthers * (b[i * stride] + c[i * stride]));
        }
    }
}
