using HpcCG.Workloads.Applications;

namespace HpcCG.Workloads.Fits;

/// <summary>Made-up measurements for a differential equation.</summary>
/// <param name="Name">Its name in a survey.</param>
/// <param name="Create">Makes the fit from its measurements.</param>
/// <param name="Typical">The parameters that those of each sample lie within a tenth of.</param>
/// <param name="Start">A first guess.</param>
/// <param name="Observations">How many measurements a sample has.</param>
/// <param name="Noise">Their standard deviation.</param>
public sealed record SimulatedFit(
    string Name,
    Func<double[], ISimulatedFit> Create,
    double[] Typical,
    double[] Start,
    int Observations,
    double Noise
)
{
    public static SimulatedFit[] All =>
        [
            new("predation", y => new Predation(y), [0.55, 0.028, 0.026, 0.84], [0.5, 0.025, 0.025, 0.9], 40, 2),
            new("outbreak", y => new Outbreak(y), [0.6, 0.15, 3], [0.5, 0.2, 2], 60, 5),
            new("dosing", y => new Dosing(y), [1.2, 0.5, 0.3, 12, 15], [1, 0.4, 0.4, 10, 10], 48, 0.1),
            new("spiking", y => new Spiking(y), [0.2, 0.2, 3], [0.3, 0.3, 2.8], 60, 0.05),
            new("reactor", y => new Reactor(y), [0.2, 15, 60, 0.4], [0.15, 12, 50, 0.3], 50, 0.2),
        ];

    public ISimulatedFit Draw(int seed)
    {
        Draws random = new(seed);
        double[] truth = [.. Typical.Select(p => p * (0.9 + 0.2 * random.NextDouble()))];
        double[] exact = new double[Observations];
        Create(new double[Observations]).Residuals(truth, exact);
        return Create([.. exact.Select(y => y + Noise * random.Normal())]);
    }
}
