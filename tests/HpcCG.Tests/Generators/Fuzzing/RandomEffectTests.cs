using Microsoft.CodeAnalysis;

namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>Code whose meaning hangs on order, on identity or on the sign of a zero. It agrees with its own Value, or is refused.</summary>
[Trait("Category", "Kernels")]
public class RandomEffectTests
{
    public static TheoryData<int> Batches => Seeds.Batches(usualCount: 50);

    [Theory]
    [MemberData(nameof(Batches))]
    public void Lambdas_with_effects_run_as_LINQ_runs_them_or_are_refused(int firstSeed) =>
        Assert.InRange(
            CheckUnlessRefused(Write(firstSeed, seed => new RandomEffects(seed).Write())),
            0,
            Seeds.BatchSize / 2
        );

    [Theory]
    [MemberData(nameof(Batches))]
    public void Short_cuts_between_operators_are_taken_as_LINQ_takes_them_or_are_refused(int firstSeed) =>
        Assert.InRange(CheckUnlessRefused(Write(firstSeed, OperatorChains.Write)), 0, Seeds.BatchSize - 1);

    [Theory]
    [MemberData(nameof(Batches))]
    public void Structs_in_lists_and_arrays_are_copied_just_where_the_language_copies_them(int firstSeed) =>
        Check(LibraryMeaningTests.Shared, Write(firstSeed, seed => new RandomStructs(seed).Write()));

    [Theory]
    [MemberData(nameof(Batches))]
    public void Complex_numbers_on_a_cut_take_the_side_that_the_library_takes(int firstSeed) =>
        Check("", Write(firstSeed, seed => new RandomCuts(seed).Write()));

    [Theory]
    [MemberData(nameof(Batches))]
    public void A_written_array_is_refused_just_where_it_is_also_read_by_another_name(int firstSeed)
    {
        RandomViews[] writers = [.. Enumerable.Range(firstSeed, Seeds.BatchSize).Select(seed => new RandomViews(seed))];
        (string Members, string Body)[] texts = [.. writers.Select(writer => writer.Write())];
        Objectives objectives = new(RandomViews.Shared, texts);
        Assert.All(
            texts.Index(),
            text =>
            {
                IObjective objective = objectives[text.Index];
                Exception thrown = Record.Exception(() => Idiom.Check(objective));
                Assert.True(
                    writers[text.Index].ReadsWhatItWrites ? thrown is NotSupportedException : thrown is null,
                    $"{thrown}"
                );
            }
        );
    }

    private static (string Members, string Body)[] Write(int firstSeed, Func<int, string> write) =>
        [
            .. Enumerable
                .Range(firstSeed, Seeds.BatchSize)
                .Select(seed => ("", $"/* Seed {seed} */ {write(seed).ReplaceLineEndings(" ")}")),
        ];

    /// <summary>Returns the number refused.</summary>
    private static int CheckUnlessRefused((string Members, string Body)[] texts)
    {
        ILookup<int, Diagnostic> refusals = Objectives.Refusals("", texts);
        Assert.All(
            refusals.SelectMany(refused => refused),
            refusal => Assert.EndsWith("call ToArray first", refusal.GetMessage(null).Split(". To minimise")[0])
        );
        Check("", [.. texts.Where((_, k) => !refusals.Contains(k))]);
        return refusals.Count;
    }

    private static void Check(string shared, (string Members, string Body)[] texts)
    {
        Objectives objectives = new(shared, texts);
        string[] faults =
        [
            .. texts
                .Select(
                    (text, k) =>
                        Record.Exception(() => Idiom.Check(objectives[k])) is { } fault
                            ? $"{text.Body}\n{fault.Message}"
                            : null
                )
                .OfType<string>(),
        ];
        Assert.True(faults.Length == 0, string.Join("\n", faults));
    }
}
