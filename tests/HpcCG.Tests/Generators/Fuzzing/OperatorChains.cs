namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>
/// Numbers the short queries whose lambdas write a state. LINQ has a short cut for many a pair of operators, and random chains
/// meet each too seldom. Seeds below <see cref="PairCount"/> give every pair once, and later ones add a third operator.
/// </summary>
internal static class OperatorChains
{
    private const string Effect = "s = 0.5 * s + 0.4 * v";

    /// <summary>A prime that divides no count here, so that a few seeds in a row are spread over all the choices.</summary>
    private const long Stride = 1_000_003;

    private static readonly string[] Sources =
    [
        "x.AsEnumerable()",
        $"x.Select(v => {Effect})",
        $"x.Where(v => ({Effect}) > -9)",
        $"x.Take(2).SelectMany(u => x.Take(3).Select(v => {Effect} * u))",
    ];

    private static readonly string[] Operators =
    [
        "",
        $".Select(v => {Effect})",
        $".Select((v, i) => {Effect})",
        ".Where(v => v > -9)",
        ".Skip(1)",
        ".Take(5)",
        ".SkipLast(1)",
        ".TakeLast(5)",
        ".Reverse()",
        ".Append(x[3])",
        $".Concat(x.Select(v => {Effect}))",
        ".Zip(x.Take(5), (a, b) => a * b)",
        ".SelectMany(v => x.Take(2))",
    ];

    private static readonly string[] Endings =
    [
        "Count()",
        "Any() ? 1 : 0",
        "First()",
        "Last()",
        "ElementAt(1)",
        "ToArray().Sum()",
    ];

    private static int PairCount => Sources.Length * Operators.Length * Operators.Length * Endings.Length;

    public static string Write(int seed)
    {
        long digits = seed * Stride;
        string Pick(string[] choices)
        {
            (digits, long digit) = Math.DivRem(digits, choices.Length);
            return choices[digit];
        }

        string ending = Pick(Endings);
        string chain = Pick(Sources) + Pick(Operators) + Pick(Operators) + (seed < PairCount ? "" : Pick(Operators));
        return $"double s = 0.2; double f = {chain}.{ending}; return f * x[0] + s;";
    }
}
