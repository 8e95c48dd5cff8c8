using static System.Math;
using static HpcCG.Workloads.Applications.Draws;

namespace HpcCG.Workloads.Applications;

/// <summary>Nine applications that were written without regard to the generator.</summary>
/// <param name="scale">How many times the usual amount of data to make.</param>
public sealed class FirstSet(int scale = 1)
{
    private readonly Draws draws = new(11);

    public Application[] Create() =>
        [Combustion(), Deblurring(), Poisson(), Softmax(), Text(), Recommender(), Cloth(), PoseGraph(), Volatility()];

    /// <summary>The grid problem at any size, or with an obstacle that about a fifth of it meets.</summary>
    public static Application Combustion(int side, bool hasObstacle) =>
        new("combustion", new Combustion(side, 5), new double[side * side])
        {
            Upper = hasObstacle ? Filled(side * side, 0.25) : null,
            Tolerance = 0.01 / side / side,
        };

    private int Side(int usual) => (int)(usual * Sqrt(scale));

    private Application Combustion()
    {
        int side = Side(160);
        return new("combustion", new Combustion(side, 5), new double[side * side]);
    }

    private Application Deblurring()
    {
        int side = Side(160);
        double[] scene = Each(side * side, k => (k / side / 20 + k % side / 28) % 3 * 0.4 + 0.02 * draws.Normal());
        double[,] blur = new double[5, 5];
        for (int k = 0; k < blur.Length; k++)
        {
            blur[k / 5, k % 5] = Exp(-0.4 * (Pow(k / 5 - 2, 2) + Pow(k % 5 - 2, 2))) / 7.5;
        }

        return new("deblurring", new Deblurring(scene, blur, side), scene);
    }

    private Application Poisson()
    {
        double[][] rows = Each(4000 * scale, _ => draws.Correlated(120, 0.9));
        double[] truth = draws.Noise(120, 0.05);
        int[] counts = Each(rows.Length, i => draws.Poisson(Exp(Scalar.Dot(rows[i], truth))));
        return new("poisson", new Poisson(rows, counts), new double[120]) { Tolerance = 1e-4 };
    }

    private Application Softmax()
    {
        double[][] rows = Each(1500 * scale, _ => draws.Correlated(50, 0.7));
        int[] labels = Each(rows.Length, i => Enumerable.Range(0, 8).MaxBy(c => rows[i][6 * c] + draws.Normal()));
        return new("softmax", new Softmax(rows, labels, 8), new double[8 * 50]) { Tolerance = 1e-4 };
    }

    private Application Text()
    {
        int documents = 10_000 * scale;
        int[] starts = Each(documents + 1, i => 25 * i);
        int[] words = Each(25 * documents, _ => (int)(20_000 * Pow(draws.NextDouble(), 3)));
        double[] sign = Each(
            documents,
            i => words[(25 * i)..(25 * i + 25)].Sum(w => Sin(w)) + 2 * draws.Normal() > 0 ? 1.0 : -1
        );
        return new("text", new SparseLogistic(starts, words, Filled(words.Length, 1), sign), new double[20_000])
        {
            Tolerance = 1e-4,
        };
    }

    private Application Recommender()
    {
        double[] hidden = draws.Noise(1000 * 6);
        Rating Rate(int user, int item) =>
            new(
                user,
                item,
                Scalar.Dot(hidden.AsSpan(6 * user, 6), hidden.AsSpan(6 * (600 + item))) + 0.3 * draws.Normal()
            );

        Rating[] ratings = Each(30_000 * scale, _ => Rate(draws.Next(600), draws.Next(400)));
        return new("recommender", new Recommender(ratings, 600, 6), draws.Noise(1000 * 6, 0.1)) { Tolerance = 1e-3 };
    }

    private Application Cloth()
    {
        int side = Side(50);
        double[] rest =
        [
            .. Enumerable.Range(0, side * side).SelectMany(k => new[] { 0.02 * (k % side), 0.02 * (k / side), 0 }),
        ];
        (int X, int Y)[] neighbours = [(1, 0), (0, 1), (1, 1), (-1, 1)];
        Spring[] springs =
        [
            .. from k in Enumerable.Range(0, side * side)
            from d in neighbours
            where k % side + d.X >= 0 && k % side + d.X < side && k / side + d.Y < side
            select new Spring(k, k + d.X + side * d.Y, 0.019 * Sqrt(d.X * d.X + d.Y * d.Y)),
        ];
        double[] predicted = Each(
            rest.Length,
            k => 1.1 * rest[k] + (k % 3 == 2 ? 0.05 * Sin(k / 3 % side * 0.2) : 0) + 0.001 * draws.Normal()
        );
        return new("cloth", new Cloth(springs, predicted, 300), predicted);
    }

    private Application PoseGraph()
    {
        int poses = 600 * scale;
        (double X, double Y, double Turn)[] path = Each(
            poses,
            i => ((10 + i / 60.0) * Cos(i * 0.1), (10 + i / 60.0) * Sin(i * 0.1), i * 0.1)
        );
        Link Measure(int a, int b)
        {
            double dx = path[b].X - path[a].X;
            double dy = path[b].Y - path[a].Y;
            (double sin, double cos) = SinCos(path[a].Turn);
            return new(
                a,
                b,
                cos * dx + sin * dy + 0.02 * draws.Normal(),
                cos * dy - sin * dx + 0.02 * draws.Normal(),
                path[b].Turn - path[a].Turn + 0.01 * draws.Normal()
            );
        }

        Link[] links =
        [
            .. Each(poses - 1, i => Measure(i, i + 1)),
            .. Each(poses / 5 - 20, i => Measure(5 * i, 5 * i + 63)),
        ];
        double[] start =
        [
            .. path.SelectMany(p =>
                new[] { p.X + 0.3 * draws.Normal(), p.Y + 0.3 * draws.Normal(), p.Turn + 0.05 * draws.Normal() }
            ),
        ];
        return new("pose-graph", new PoseGraph(links), start) { Tolerance = 1e-5 };
    }

    private Application Volatility()
    {
        double[] returns = draws.Noise(3000 * scale);
        for (int t = 1; t < returns.Length; t++)
        {
            returns[t] *= Sqrt(0.4 + 0.5 * returns[t - 1] * returns[t - 1]);
        }

        return new("volatility", new Volatility(returns), [0, 0.1, 0.1, 0.8])
        {
            Lower = [-1, 1e-6, 0, 0],
            Upper = [1, 10, 1, 1],
            Tolerance = 1e-4,
        };
    }
}
