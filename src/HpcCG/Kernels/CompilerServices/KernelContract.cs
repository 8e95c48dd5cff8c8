namespace HpcCG;

/// <summary>What the generator and the runtime must agree on. Both compile this one file.</summary>
internal static class KernelContract
{
    /// <summary>The highest degree of polynomial whose Taylor coefficients a pass can hold.</summary>
    public const int HighestDegree = 8;

    /// <summary>The longest stride whose elements a vector loop sorts out in registers.</summary>
    public const int LongestStride = 4;

    /// <summary>How many iterations ahead a vector loop may add to the gradient. Each costs a shift and a register.</summary>
    public const int FarthestCarry = 16;

    /// <summary>The most shares that a vector loop can leave for the elements beyond its end.</summary>
    public const int MostCarries = LongestStride * FarthestCarry;

    /// <summary>The widest stencil, in elements, whose loop may also move x and d.</summary>
    public const int WidestUpdatedStencil = 48;

    /// <summary>How far that update runs ahead of the reads: past the stencil, and far enough for its stores to land.</summary>
    public const int UpdateLead = 8 * WidestUpdatedStencil;

    /// <summary>The farthest band of the Hessian from its diagonal.</summary>
    public const int FarthestBand = 4;

    /// <summary>The widest guard around a special case that a look at both sides can step out of.</summary>
    public const double WidestGuard = 1e-3;

    /// <summary>What a special case or a singular point adds to a pass's count of ties. Any other tie adds 1.</summary>
    public const double WideTie = 1e30;

    /// <summary>Where a program in loop form adds up its result, among its totals.</summary>
    public const int ResultTotal = 0;

    /// <summary>Where it counts its ties.</summary>
    public const int TiesTotal = 1;

    /// <summary>Where it counts its operations.</summary>
    public const int WorkTotal = 2;

    /// <summary>Where the careful program counts the ties that only a second derivative meets.</summary>
    public const int HiddenTiesTotal = 3;

    /// <summary>The slots of the gradient and the totals. A program's own buffers follow.</summary>
    public const int GradientSlot = 0,
        TotalsSlot = 1;
}
