using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopForm;

/// <summary>A program in loop form as text, one instruction to a line.</summary>
internal sealed class Listing(Graph graph)
{
    private readonly FormulaText text = new(graph) { SpellsData = true };

    public IEnumerable<string> Of(Block block) => block.SelectMany(Of);

    private IEnumerable<string> Of(Instruction instruction) =>
        instruction switch
        {
            Branch { Then: [] } branch => Nested($"if {text.Of(graph.Not(branch.Condition))}", branch.Otherwise),
            Branch branch => Nested($"if {text.Of(branch.Condition)}", branch.Then)
                .Concat(branch.Otherwise is [] ? [] : Nested("else", branch.Otherwise)),
            For loop => Nested(
                text.Range(loop.Counter, loop.From, loop.To)
                    + (
                        loop.IsInLanes ? ", in lanes"
                        : loop.IsBackward ? ", backwards"
                        : ""
                    ),
                loop.Body
            ),
            Repeat loop => Nested($"while {text.Of(loop.Condition)}", loop.Body),
            Routine routine => Nested(
                routine.Parts is { } parts ? $"in parts of {text.Of(parts.From)} to {text.Of(parts.To)}" : "method",
                routine.Body
            ),
            _ => [Line(instruction)],
        };

    private IEnumerable<string> Nested(string header, Block body) =>
        Of(body).Select(line => "    " + line).Prepend(header + ":");

    private string Line(Instruction instruction) =>
        instruction switch
        {
            NewArray array => $"{text.Of(array.Place)} = new array of {text.Of(array.Value)}",
            Assignment a => $"{text.Of(a.Place)} {(a is Accumulate ? "+=" : a is Let ? "=" : "<-")} {text.Of(a.Value)}",
            Resize r =>
                $"{(r.Clears ? "clear" : "reserve")} {text.Of(r.Buffer)}[{text.Of(r.From)} .. {text.Of(r.End(graph))}]",
            Check check => $"check {text.Of(check.Condition)}",
            Leave leave => $"leave unless {text.Of(leave.Unless)}",
            _ => text.Of(instruction.Inputs.Single()),
        };
}
