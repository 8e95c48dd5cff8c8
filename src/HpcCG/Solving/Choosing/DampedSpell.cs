namespace HpcCG.Choosing;

/// <summary>
/// The budget of damped steps that follow a failed factor. They may cost as much as the solve has so far, so that if they
/// lead nowhere they only double it. Each time that they halve the sum of squares within that, they get as much again.
/// </summary>
/// <param name="spentOnMatrix">What the matrix has cost so far.</param>
/// <param name="spentOnIterations">What the iterations have cost besides.</param>
/// <param name="value">f now.</param>
internal struct DampedSpell(double spentOnMatrix, double spentOnIterations, double value)
{
    private readonly double budget = spentOnMatrix + spentOnIterations;
    private double spentBefore = spentOnMatrix;
    private double valueBefore = value;

    /// <summary>For a solve that takes Gauss-Newton steps from its start.</summary>
    public static DampedSpell Unlimited => new(0, double.PositiveInfinity, 0);

    /// <summary>What the steps have cost since they last earned a budget.</summary>
    public readonly double Wasted(double spent) => spent - spentBefore;

    public bool IsOver(double spent, double now)
    {
        if (Wasted(spent) > budget && now < valueBefore / 2)
        {
            (spentBefore, valueBefore) = (spent, now);
        }

        return Wasted(spent) > budget;
    }
}
