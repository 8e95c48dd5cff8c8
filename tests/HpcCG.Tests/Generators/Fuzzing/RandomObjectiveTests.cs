namespace HpcCG.Tests.Generators.Fuzzing;

[Trait("Category", "Kernels")]
public class RandomObjectiveTests
{
    private static readonly int BatchSize = Seeds.BatchSize;

    public static TheoryData<int> Batches => Seeds.Batches(usualCount: 75);

    public static TheoryData<int> FewBatches => Seeds.Batches(usualCount: 50);

    public static TheoryData<int> OneBatch => Seeds.Batches(usualCount: BatchSize);

    [Theory]
    [MemberData(nameof(Batches))]
    public void Value_gradient_and_curvature_match_forward_differentiation_of_the_same_text(int firstSeed) =>
        Check(firstSeed, seed => new RandomObjective(seed).Write());

    [LongTheory]
    [MemberData(nameof(Batches))]
    public void Tangled_totals_match_forward_differentiation_of_the_same_text(int firstSeed) =>
        Check(firstSeed, seed => new RandomDataFlow(seed).Write());

    [Theory]
    [MemberData(nameof(FewBatches))]
    public void Rows_with_inner_loops_match_forward_differentiation_of_the_same_text(int firstSeed) =>
        Check(firstSeed, seed => new RandomRows(seed).Write(), AtEveryWidth);

    [Theory]
    [MemberData(nameof(FewBatches))]
    public void Kernels_with_a_problem_in_each_lane_match_forward_differentiation_of_the_same_text(int firstSeed)
    {
        var twins = Twins.ForBatches([
            .. Enumerable.Range(firstSeed, BatchSize).Select(seed => $"// Seed {seed}\n{OfAnyKind(seed)}"),
        ]);
        Assert.NotEqual(0, Enumerable.Range(0, BatchSize).Count(k => twins.CheckLanes(k, 12 + (k % 16))));
    }

    [LongTheory]
    [MemberData(nameof(FewBatches))]
    public void The_loop_form_matches_forward_differentiation_of_the_same_text(int firstSeed) =>
        Check(firstSeed, OfAnyKind, Twins.InLoopForm);

    [LongTheory]
    [MemberData(nameof(FewBatches))]
    public void Arrays_of_every_shape_match_forward_differentiation_of_the_same_text(int firstSeed) =>
        Check(firstSeed, seed => new RandomArrays(seed).Write());

    [LongTheory]
    [MemberData(nameof(OneBatch))]
    public void Arrays_of_records_match_forward_differentiation_of_the_same_text(int firstSeed) =>
        Check(firstSeed, seed => new RandomRecords(seed).Write());

    [LongTheory]
    [MemberData(nameof(FewBatches))]
    public void Windows_meshes_and_rows_match_forward_differentiation_of_the_same_text(int firstSeed) =>
        Check(firstSeed, seed => new RandomNests(seed).Write(), AtEveryWidth);

    [LongTheory]
    [MemberData(nameof(FewBatches))]
    public void They_match_it_through_reverse_mode_on_loops_too(int firstSeed) =>
        Check(firstSeed, seed => new RandomNests(seed).Write(), Twins.InLoopForm);

    internal static string OfAnyKind(int seed) =>
        (seed % 5) switch
        {
            4 => new RandomArrays(seed).Write(),
            0 => new RandomDataFlow(seed).Write(),
            1 => new RandomRows(seed).Write(),
            _ => new RandomObjective(seed).Write(),
        };

    private static Twins AtEveryWidth(string[] texts) => new(texts) { EmulatesWidest = LongTheoryAttribute.IsInCi };

    private static void Check(int firstSeed, Func<int, string> write, Func<string[], Twins> compile = null)
    {
        string[] texts = [.. Enumerable.Range(firstSeed, BatchSize).Select(seed => $"// Seed {seed}\n{write(seed)}")];
        Twins twins = compile?.Invoke(texts) ?? new(texts);
        Assert.All(Enumerable.Range(0, BatchSize), k => twins.Check(k, 12, 19 + (k % 16), 44 + k));
    }
}
