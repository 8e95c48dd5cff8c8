using static System.Math;
using static HpcCG.Workloads.Applications.Draws;

namespace HpcCG.Workloads.Applications;

/// <summary>Applications of further kinds, in further styles of loop.</summary>
/// <param name="scale">How many times the usual amount of work to make.</param>
public sealed class SecondSet(int scale = 1)
{
    private readonly Draws draws = new(12);

    public Application[] Create() =>
        [
            FiniteElements(),
            Atoms(),
            Mixture(),
            Spectrum(),
            Network(),
            Ranking(),
            Pendulum(),
            Smoother(),
            Portfolio(),
            PhaseField(),
            Deconvolution(),
        ];

    private Application FiniteElements()
    {
        int side = (int)(50 * Sqrt(scale));
        double[] rest = Each(2 * side * side, k => (double)(k % 2 == 0 ? k / 2 % side : k / 2 / side));
        Triangle[] triangles =
        [
            .. Enumerable
                .Range(0, side * (side - 1))
                .Where(k => k % side + 1 < side)
                .SelectMany(k =>
                    new Triangle[]
                    {
                        new(k, k + 1, k + side, 1, 0, 0, 1),
                        new(k + side + 1, k + side, k + 1, -1, 0, 0, -1),
                    }
                ),
        ];
        double[] target = Each(rest.Length, k => 1.2 * rest[k] + 2 * Sin(0.15 * rest[k ^ 1]));
        return new("elements", new FiniteElements(triangles, target), rest) { Tolerance = 1e-5 };
    }

    private Application Atoms()
    {
        int count = (int)(150 * Sqrt(scale));
        int side = (int)Ceiling(Cbrt(count));
        double[] lattice = Each(3 * count, k => 1.1 * (k / 3 / (int)Pow(side, k % 3) % side) + 0.02 * draws.Normal());
        return new("atoms", new Atoms(), lattice) { Tolerance = 1e-4 };
    }

    private Application Mixture()
    {
        const int Components = 5;
        double[] samples = Each(
            5000 * scale,
            i => 3 * (i % Components) + (0.5 + 0.1 * (i % Components)) * draws.Normal()
        );
        double[] start =
        [
            .. new double[Components],
            .. Each(Components, c => 2.7 * c + 0.8),
            .. new double[Components],
        ];
        return new("mixture", new Mixture(samples), start) { Tolerance = 1e-3 };
    }

    private Application Spectrum()
    {
        const int Peaks = 8;
        float[] frequencies = Each(2000 * scale, i => i * 0.05f / scale);
        double Intensity(double frequency) =>
            0.2 + Enumerable.Range(0, Peaks).Sum(k => (1 + k % 3) / (1 + Pow((frequency - 8 - 12 * k) / 1.5, 2)));

        float[] intensities = Each(frequencies.Length, i => (float)(Intensity(frequencies[i]) + 0.02 * draws.Normal()));
        double[] start =
        [
            .. Enumerable.Range(0, Peaks).SelectMany(k => new[] { 1.5, 8 + 12 * k + 0.5 * draws.Normal(), 2 }),
            0,
        ];
        return new("spectrum", new Spectrum(frequencies, intensities), start) { Tolerance = 1e-4 };
    }

    private Application Network()
    {
        const int Width = 8;
        const int Units = 16;
        double[,] inputs = new double[500 * scale, Width];
        for (int k = 0; k < inputs.Length; k++)
        {
            inputs[k / Width, k % Width] = draws.Normal();
        }

        double[] targets = Each(
            inputs.GetLength(0),
            i => Sin(inputs[i, 0] + inputs[i, 1]) + 0.5 * inputs[i, 2] * inputs[i, 3] + 0.1 * draws.Normal()
        );
        return new("network", new Network(inputs, targets, Units), draws.Noise(Units * (Width + 2) + 1, 0.3))
        {
            Tolerance = 1e-3,
        };
    }

    private Application Ranking()
    {
        double[] strengths = draws.Noise(2000);
        (int, int) Play(int a, int b) => strengths[a] - strengths[b] + 1.7 * draws.Normal() > 0 ? (a, b) : (b, a);

        List<(int, int)> games = [.. Each(40_000 * scale, _ => Play(draws.Next(2000), draws.Next(2000)))];
        return new("ranking", new Ranking(games), new double[2000]) { Tolerance = 1e-4 };
    }

    private Application Pendulum() => new("pendulum", new Pendulum(0.02 / scale), new double[300 * scale]);

    private Application Smoother()
    {
        double[] samples = Each(5000 * scale, i => Sin(0.005 * i) + (i % 50 == 0 ? 3 : 0.1) * draws.Normal());
        return new("smoother", new Smoother(samples, 1000), new double[samples.Length]) { Tolerance = 1e-4 };
    }

    private Application Portfolio()
    {
        int assets = (int)(300 * Sqrt(scale));
        double[][] exposures = Each(assets, _ => draws.Noise(10, 0.3));
        double[,] covariance = new double[assets, assets];
        for (int k = 0; k < covariance.Length; k++)
        {
            (int i, int j) = DivRem(k, assets);
            covariance[i, j] = Scalar.Dot(exposures[i], exposures[j]) + (i == j ? 0.05 : 0);
        }

        double[] returns = Each(assets, _ => 0.02 + 0.03 * draws.Normal());
        return new("portfolio", new Portfolio(covariance, returns), Filled(assets, 0.1))
        {
            Lower = new double[assets],
            Upper = Filled(assets, 1),
        };
    }

    private Application PhaseField()
    {
        int side = (int)(32 * Cbrt(scale));
        return new(
            "phase-field",
            new PhaseField(side),
            Each(side * side * side, k => Sin(2 * PI * (k % side + 0.5) / side) + 0.2 * draws.Normal())
        )
        {
            Tolerance = 1e-4,
        };
    }

    private Application Deconvolution()
    {
        double[] taps = Each(21, t => Exp(-0.05 * (t - 10) * (t - 10)) / 8);
        double[] seen = Each(8000 * scale, i => i / 200 % 3 + 0.05 * draws.Normal());
        return new("deconvolution", new Deconvolution(seen, taps), new double[seen.Length]);
    }
}
