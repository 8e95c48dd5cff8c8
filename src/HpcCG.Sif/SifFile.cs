using System.Text.RegularExpressions;
using HpcCG.Sif.Decoding;
using HpcCG.Sif.Functions;
using HpcCG.Sif.Syntax;

namespace HpcCG.Sif;

/// <summary>A file in the Standard Input Format of Conn, Gould and Toint, as CUTEst keeps its problems.</summary>
public sealed partial class SifFile
{
    private readonly DataParser data;
    private readonly (FunctionPart Elements, FunctionPart Groups) definitions;
    private readonly Settings settings;

    /// <summary>Parses a file. Faults that show only when its loops run are left to <see cref="Decode"/>.</summary>
    /// <param name="text">The file's text.</param>
    /// <param name="name">The problem's name, if it is not the one on the NAME line.</param>
    /// <exception cref="SifException">The text is not SIF, or declares external Fortran.</exception>
    public SifFile(string text, string? name = null)
    {
        SourceLine[] lines = SourceLine.Split(text);
        Queue<SourceLine> content = new(lines.Where(line => !line.IsComment));
        data = new DataParser(content);
        definitions = FunctionPart.ReadBoth(content);
        settings = new Settings(lines);
        Name = name ?? data.Name;
        Classification =
            lines
                .Where(line => line.IsComment)
                .Select(line => Classified().Match(line.Text))
                .FirstOrDefault(match => match.Success)
                ?.Groups[1]
                .Value
            ?? "";
    }

    /// <summary>The problem's name.</summary>
    public string Name { get; }

    /// <summary>CUTEst's classification, such as <c>SUR2-AN-V-0</c>, or empty text.</summary>
    public string Classification { get; }

    /// <summary>The parameters that the file marks with <c>$-PARAMETER</c>, with their defaults, as in <c>Q=2,C=5</c>.</summary>
    public string Parameters => settings.Defaults;

    /// <summary>The sizes that the file's comments list, from the smallest, each as the text that <see cref="Decode"/> takes.</summary>
    public IReadOnlyList<string> ListedSizes => settings.Listed;

    /// <summary>The lines that the format reads otherwise than they look.</summary>
    public IEnumerable<string> Warnings =>
        data
            .Cards.Where(card => card.LosesText)
            .Select(card =>
                Invariant(
                    $"line {card.Line}: a number strays out of its columns, and only the part inside them counts."
                )
            );

    /// <summary>Runs the file's loops.</summary>
    /// <param name="parameters">Values for some of its <see cref="Parameters"/>, as in <c>N=200,M=400</c>.</param>
    /// <exception cref="SifException">A parameter or a line is wrong, or the problem is too large.</exception>
    public SifProblem Decode(string parameters = "")
    {
        OrderedDictionary<string, double> values = settings.Parse(parameters);
        Model model = new Decoder(definitions, values).Run(data.Sections);
        return model.Variables.Count > 0
            ? new SifProblem(IdWith(parameters), model)
            : throw new SifException(0, "the problem has no variables");
    }

    /// <summary>The id in its one spelling.</summary>
    internal string IdWith(string parameters) =>
        settings.Parse(parameters) is { Count: > 0 } values ? $"{Name}:{Settings.Format(values)}" : Name;

    /// <summary>Runs only as far as the variables. A few files add more later, so this may be too few.</summary>
    internal int CountVariables(string parameters) =>
        new Decoder(definitions, settings.Parse(parameters))
            .Run(data.Sections.Take(1 + data.Sections.FindLastIndex(section => section.Kind == SectionKind.Variables)))
            .Variables.Count;

    [GeneratedRegex(@"^\*\s*classification\s+\S*?([A-Z]{3}[0-9]\S*)", RegexOptions.IgnoreCase)]
    private static partial Regex Classified();
}
