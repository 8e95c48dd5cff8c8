namespace HpcCG.Tests.Constrained;

/// <summary>Problem 71 of Hock and Schittkowski (1981).</summary>
[Objective]
internal readonly partial struct Hs71(double product)
{
    public const double Least = 17.0140173;

    public static double[] Start => [1, 5, 5, 1];

    public static double[] Answer => [1, 4.7429994, 3.8211503, 1.3794082];

    public static MinimizeOptions Bounds => new() { LowerBounds = [1, 1, 1, 1], UpperBounds = [5, 5, 5, 5] };

    public double Value(ReadOnlySpan<double> x) => (x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2];

    public void Constrain(ReadOnlySpan<double> x, Constraints c)
    {
        c.AtLeast(x[0] * x[1] * x[2] * x[3], product);
        c.Equal((x[0] * x[0]) + (x[1] * x[1]) + (x[2] * x[2]) + (x[3] * x[3]), 40);
    }
}

/// <summary>The same, by hand. It notes every point that it is given.</summary>
internal class Hs71ByHand(bool givesSlopes) : IObjective
{
    public List<double[]> Points { get; } = [];

    public double Value(ReadOnlySpan<double> x) => new Hs71(25).Value(x);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Points.Add(x.ToArray());
        return new Hs71(25).ValueAndGradient(x, gradient);
    }

    public void Constrain(ReadOnlySpan<double> x, Constraints c)
    {
        Points.Add(x.ToArray());
        c.AtLeast(x[0] * x[1] * x[2] * x[3], 25);
        c.Equal((x[0] * x[0]) + (x[1] * x[1]) + (x[2] * x[2]) + (x[3] * x[3]), 40);
        for (int j = 0; j < x.Length && givesSlopes; j++)
            c.Slope(j, 2 * x[j]);
    }
}

internal sealed class DeclaredHs71(bool givesSlopes) : Hs71ByHand(givesSlopes), IConstrained;

/// <summary>The point nearest to (1, 1, ...) whose elements add up to a total, by hand.</summary>
internal readonly struct NearestByHand(double total) : IObjective, IConstrained
{
    public double Value(ReadOnlySpan<double> x) => ValueAndGradient(x, stackalloc double[x.Length]);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double f = 0;
        for (int j = 0; j < x.Length; j++)
        {
            f += (x[j] - 1) * (x[j] - 1);
            gradient[j] = 2 * (x[j] - 1);
        }

        return f;
    }

    public void Constrain(ReadOnlySpan<double> x, Constraints c)
    {
        double sum = 0;
        foreach (double value in x)
            sum += value;
        c.Equal(sum, total);
        for (int j = 0; j < x.Length; j++)
            c.Slope(j, 1);
    }
}

/// <summary>Several small problems of two variables, each of which is hard in one way.</summary>
[Objective]
internal readonly partial struct Awkward(string name)
{
    private readonly int kind = Array.IndexOf(Names, name);

    public static string[] Names { get; } =
    [
        "circle",
        "conflict",
        "disc",
        "redundant",
        "squared",
        "ray",
        "log",
        "saddle",
        "nan",
        "unlimited",
        "pinched",
        "outside",
        "rounded",
    ];

    public double Value(ReadOnlySpan<double> x) =>
        kind switch
        {
            0 or 2 or 5 or 10 => x[0] + x[1],
            6 => -Math.Log(x[0]) - Math.Log(x[1]),
            7 => (x[0] * x[0]) - (x[1] * x[1]),
            11 => (x[0] * x[0]) + (x[1] * x[1]),
            _ => Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] - 2, 2),
        };

    public void Constrain(ReadOnlySpan<double> x, Constraints c)
    {
        double squares = (x[0] * x[0]) + (x[1] * x[1]);
        switch (kind)
        {
            case 0:
                c.Equal(squares, 2);
                break;
            case 1:
                c.AtMost(x[1], 100);
                c.AtLeast(x[0], 2);
                c.AtMost(x[0] / 4, 0.25);
                break;
            case 2:
                c.AtMost(squares, 1);
                c.AtLeast(x[0], 3);
                break;
            case 3:
                c.Equal(x[0] + x[1], 1);
                c.Equal((2 * x[0]) + (2 * x[1]), 2);
                c.Equal(x[0] - x[1], -1);
                c.AtLeast(x[1], 1);
                break;
            case 4:
                c.Equal(x[0] * x[0], 0);
                break;
            case 5:
                c.Equal(x[0], 2 * x[1]);
                break;
            case 6:
                c.AtMost(x[0] + (2 * x[1]), 4);
                break;
            case 7:
                c.AtMost(x[1] * x[1], 4);
                break;
            case 8:
                c.AtMost(x[1], 5);
                c.AtLeast(Math.Sqrt(x[0] - 10), 1);
                break;
            case 9:
                c.AtMost(x[0], double.PositiveInfinity);
                c.AtLeast(x[1], double.MinValue);
                c.AtMost(x[1], 1);
                break;
            case 10:
                c.AtLeast(x[0] - x[1], 0);
                c.AtMost(x[0] - x[1], 0);
                c.AtLeast(x[1], 3);
                break;
            case 11:
                c.AtLeast(Math.Abs(x[0]), 1);
                break;
            default:
                c.Equal(0.1 + 0.2, 0.3);
                break;
        }
    }
}

/// <summary>Every variable meets every other in f, so the Hessian is full. The answer is x[j] = 1 / n.</summary>
[Objective]
internal readonly partial struct Crowded(double least)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double value in x)
            sum += Math.Exp(x.Length * value);
        return Math.Log(sum);
    }

    public void Constrain(ReadOnlySpan<double> x, Constraints c)
    {
        double sum = 0;
        foreach (double value in x)
            sum += value;
        c.Equal(sum, 1);
        c.AtLeast(sum, least);
    }
}
