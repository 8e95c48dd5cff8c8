using System.Text.Json.Serialization;
using HpcCG.Statistics;

namespace HpcCG;

/// <summary>An estimate, with the range that holds the true value in a given share of repeated experiments.</summary>
/// <param name="Estimate">The value at the fitted parameters.</param>
/// <param name="StandardError">Its standard error. Where that is NaN, so are the ends.</param>
/// <param name="Lower">The lower end.</param>
/// <param name="Upper">The upper end.</param>
/// <param name="Level">The share, such as 0.95.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct ConfidenceInterval(
    double Estimate,
    double StandardError,
    double Lower,
    double Upper,
    double Level
)
{
    /// <summary>As in "4.98 ± 0.12 (95% interval 4.71 to 5.25)".</summary>
    public override string ToString() => FitReport.Describe(this);
}
