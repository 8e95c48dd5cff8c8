using HpcCG.Sif;
using Microsoft.CodeAnalysis;

namespace HpcCG.Tests.Sif;

/// <summary>A spoilt file is refused with a message, or else gives C# that compiles. Nothing else may be thrown.</summary>
public sealed class ReaderFuzzTests
{
    private static readonly string[] Pieces =
    [
        .. "DO OD ND DI IE IA I/ RE R( A= XT ZV XE ZN ZP EV IV EP GV GP T F F+ A I E R L DN $ ( ) , * ** / 0 -1 1D400 99999 .GT. .NOT. 1/0 'DEFAULT' 'SCALE' ENDATA GROUPS \t \" \\ \0 é".Split(
            ' '
        ),
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, LongTheoryAttribute.IsInCi ? 12 : 4)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_spoilt_file_is_refused_by_line_or_gives_valid_code(int seed)
    {
        string conditional = SifText.Element(
            "A|K||=A + 3 / 2;A|P||=A .GT. B;I|P|T|=A ** K;E|P|T|=MOD(K, 2) - B;F|||=SIN(T);F+|||=* 2",
            "I|K;L|P;R|T"
        );
        string text = seed % 4 == 3 ? conditional : SifText.Sample(new[] { "VALLEY", "MEMBRANE", "RING" }[seed % 4]);
        Random random = new(seed);
        string[] codes =
        [
            .. Enumerable.Range(0, 1500).Select(_ => TryWrite(Spoil(text, random))).OfType<string>().Distinct(),
        ];
        Assert.InRange(codes.Length, 10, 1000);
        SyntaxTree[] trees =
        [
            .. codes.Select(
                (code, k) =>
                    Microsoft.CodeAnalysis.CSharp.CSharpSyntaxTree.ParseText(
                        code.Replace("namespace SifProblems", $"namespace S{k}")
                    )
            ),
        ];
        Assert.All(
            Compiler.Create("", usings: "").AddSyntaxTrees(trees).GetDiagnostics(),
            fault => Assert.False(fault.Severity == DiagnosticSeverity.Error, $"{fault}\n{fault.Location.SourceTree}")
        );
    }

    private static string TryWrite(string[] lines)
    {
        try
        {
            return new SifFile(string.Join('\n', lines)).Decode().ToCSharp();
        }
        catch (SifException refusal)
        {
            Assert.InRange(refusal.Line, 0, lines.Length);
            return null;
        }
    }

    private static string[] Spoil(string text, Random random)
    {
        List<string> lines = [.. text.Split('\n').Where(line => line is not ([] or ['*', ..]))];
        for (int changes = random.Next(1, 4); changes > 0; changes--)
        {
            int at = random.Next(lines.Count);
            string line = lines[at].PadRight(70);
            int column = random.Next(3) == 0 ? random.Next(45) : new[] { 1, 4, 14, 24, 39 }[random.Next(5)];
            string piece =
                random.Next(2) == 0
                    ? Pieces[random.Next(Pieces.Length)]
                    : lines[random.Next(lines.Count)].PadRight(70).Substring(column, 10);
            switch (random.Next(6))
            {
                case 0:
                    lines.RemoveAt(at);
                    break;
                case 1:
                    lines.Insert(random.Next(lines.Count), lines[at]);
                    break;
                case 2:
                    lines[at] = line.Insert(column, piece);
                    break;
                default:
                    lines[at] = line.Remove(column, piece.Length).Insert(column, piece);
                    break;
            }
        }

        return [.. lines];
    }
}
