namespace HpcCG.Harness.Reports;

internal static class Staircase
{
    /// <summary>The share of all cases whose cost is at most x, with both corners of every step.</summary>
    public static Curve Of(string name, IEnumerable<double> costs, int caseCount, double from, double to)
    {
        int reached = costs.Count(cost => cost <= from);
        List<(double, double)> corners = [(from, (double)reached / caseCount)];
        foreach (
            (double cost, int count) in costs.Where(cost => cost > from && cost <= to).Order().CountBy(cost => cost)
        )
        {
            corners.Add((cost, (double)reached / caseCount));
            reached += count;
            corners.Add((cost, (double)reached / caseCount));
        }

        corners.Add((to, (double)reached / caseCount));
        return new Curve(name, corners);
    }
}
