using HpcCG.Sif.Functions;
using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Decoding;

/// <summary>Runs a file's sections, to make its model.</summary>
internal sealed class Decoder
{
    private readonly Model model = new();
    private readonly LoopRunner loops;
    private readonly LinearSections linear;
    private readonly VectorSections vectors;
    private readonly NonlinearSections nonlinear;

    public Decoder(
        (FunctionPart Elements, FunctionPart Groups) definitions,
        IReadOnlyDictionary<string, double> settings
    )
    {
        Parameters parameters = new(settings);
        loops = new(parameters);
        linear = new(model, parameters, loops);
        vectors = new(model, parameters);
        nonlinear = new(model, parameters, loops, definitions);
    }

    public Model Run(IEnumerable<Section> sections)
    {
        foreach (Section section in sections)
        {
            loops.Run(section, ReaderOf(section.Kind));
        }

        nonlinear.Finish();
        return model;
    }

    /// <summary>Published files have stray lines here, with no code that means anything.</summary>
    private static void ReadPreamble(Card card)
    {
        if (!card.Field3.IsBlank || !card.Field4.IsBlank)
        {
            throw card.Fault($"'{card.Code}' is not the code of a parameter or a loop");
        }
    }

    private Action<Card> ReaderOf(SectionKind kind) =>
        kind switch
        {
            SectionKind.Name => ReadPreamble,
            SectionKind.Variables => linear.ReadVariable,
            SectionKind.Groups => linear.ReadGroup,
            SectionKind.Quadratic => linear.ReadQuadratic,
            SectionKind.Constants => vectors.ReadConstant,
            SectionKind.Ranges => vectors.ReadRange,
            SectionKind.Bounds => vectors.ReadBound,
            SectionKind.StartPoint => vectors.ReadStart,
            SectionKind.ElementType => nonlinear.ReadElementType,
            SectionKind.ElementUses => nonlinear.ReadElementUse,
            SectionKind.GroupType => nonlinear.ReadGroupType,
            SectionKind.GroupUses => nonlinear.ReadGroupUse,

            // Known bounds on f, which no solver here uses.
            _ => _ => { }
            ,
        };
}
