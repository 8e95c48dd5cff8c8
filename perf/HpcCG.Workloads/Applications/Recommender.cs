namespace HpcCG.Workloads.Applications;

internal record struct Rating(int User, int Item, double Score);

/// <summary>Short vectors reached by index.</summary>
[Objective]
internal sealed partial class Recommender(Rating[] ratings, int users, int rank) : IByHand
{
    public double Value(ReadOnlySpan<double> x)
    {
        double loss = 0;
        foreach (Rating r in ratings)
        {
            double guess = 0;
            for (int k = 0; k < rank; k++)
                guess += x[r.User * rank + k] * x[(users + r.Item) * rank + k];
            loss += (guess - r.Score) * (guess - r.Score);
        }
        for (int k = 0; k < x.Length; k++)
            loss += x[k] * x[k];
        return loss;
    }

    public double ByHand(ReadOnlySpan<double> x, Span<double> g)
    {
        double f = Scalar.Ridge(1, x, g);
        foreach (Rating rating in ratings)
        {
            int u = rating.User * rank,
                v = (users + rating.Item) * rank;
            double r = Scalar.Dot(x.Slice(u, rank), x[v..]) - rating.Score;
            f += r * r;
            Scalar.Add(2 * r, x.Slice(v, rank), g[u..]);
            Scalar.Add(2 * r, x.Slice(u, rank), g[v..]);
        }
        return f;
    }
}
