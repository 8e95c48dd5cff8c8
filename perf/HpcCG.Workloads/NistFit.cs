using HpcCG.Samples;

namespace HpcCG.Workloads;

/// <summary>One of the Statistical Reference Datasets for nonlinear regression of the US National Institute of Standards and Technology.</summary>
public sealed record NistFit(
    string Name,
    IObjective Objective,
    double[][] Starts,
    double[] Certified,
    double CertifiedSumOfSquares
)
{
    public int Observations => Columns[0].Length;

    /// <summary>The responses, and then each predictor.</summary>
    public double[][] Columns { get; private init; } = [];

    public double[] CertifiedErrors { get; private init; } = [];
    private const int FirstParameterLine = 40;
    private const int FirstDataLine = 60;

    /// <summary>All 27, or none where there is no data folder.</summary>
    public static IReadOnlyList<NistFit> All { get; } =
        RealData.Folder is null
            ? []
            :
            [
                .. Directory
                    .GetFiles(Path.Combine(RealData.Folder, "nist-strd"), "*.dat")
                    .Order(StringComparer.Ordinal)
                    .Select(Load),
            ];

    public bool IsReachedBy(double[] b) =>
        b.Zip(Certified).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-4 * Math.Abs(pair.Second));

    private static NistFit Load(string path)
    {
        static double[] Numbers(string text) =>
            Array.ConvertAll(text.Split(' ', StringSplitOptions.RemoveEmptyEntries), RealData.Number);
        static double[] Column(double[][] rows, int k) => [.. rows.Select(row => row[Math.Min(k, row.Length - 1)])];

        string name = Path.GetFileNameWithoutExtension(path);
        string[] lines = File.ReadAllLines(path);
        double[][] parameters =
        [
            .. lines
                .Skip(FirstParameterLine)
                .TakeWhile(line => line.Contains('='))
                .Select(line => Numbers(line.Split('=')[1])),
        ];
        double[][] data = [.. lines.Skip(FirstDataLine).Select(Numbers).Where(row => row.Length > 0)];
        double sum = RealData.Number(
            lines.First(line => line.StartsWith("Residual Sum", StringComparison.Ordinal)).Split(':')[1]
        );
        return new(
            name,
            Model(name, Column(data, 0), Column(data, 1), Column(data, 2)),
            [Column(parameters, 0), Column(parameters, 1)],
            Column(parameters, 2),
            sum
        )
        {
            Columns = [Column(data, 0), Column(data, 1), Column(data, 2)],
            CertifiedErrors = Column(parameters, 3),
        };
    }

    private static IObjective Model(string name, double[] y, double[] x, double[] last) =>
        name switch
        {
            "Bennett5" => new Bennett(y, x),
            "BoxBOD" or "Misra1a" => new Saturation(y, x),
            "Chwirut1" or "Chwirut2" => new Chwirut(y, x),
            "DanWood" => new DanWood(y, x),
            "ENSO" => new Enso(y, x),
            "Eckerle4" => new Eckerle(y, x),
            "Gauss1" or "Gauss2" or "Gauss3" => new Gauss(y, x),
            "Hahn1" or "Thurber" => new CubicRatio(y, x),
            "Kirby2" => new Kirby(y, x),
            "Lanczos1" or "Lanczos2" or "Lanczos3" => new Lanczos(y, x),
            "MGH09" => new Mgh09(y, x),
            "MGH10" => new Mgh10(y, x),
            "MGH17" => new Mgh17(y, x),
            "Misra1b" => new MisraB(y, x),
            "Misra1c" => new MisraC(y, x),
            "Misra1d" => new MisraD(y, x),
            "Nelson" => new Nelson(y, x, last),
            "Rat42" => new Rat42(y, x),
            "Rat43" => new Rat43(y, x),
            "Roszman1" => new Roszman(y, x),
            _ => throw new InvalidDataException($"There is no model for {name}."),
        };
}
