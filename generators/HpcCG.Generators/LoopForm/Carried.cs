using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopForm;

/// <summary>A value that one iteration of a loop leaves for the next.</summary>
/// <param name="Cell">The cell that holds it.</param>
/// <param name="Initial">Its value before the loop.</param>
/// <param name="Head">The variable that has its value at the start of an iteration, if the body reads that.</param>
/// <param name="Next">Its value at the end of an iteration.</param>
internal sealed record Carried(Node Cell, Node Initial, Node? Head, Node Next)
{
    /// <summary>The cells that a simplified loop overwrites. Those that it only adds to carry nothing.</summary>
    public static Carried[] By(Loop loop, Usage usage)
    {
        ILookup<Node, Node> heads = loop.Body.OfType<Let>().ToLookup(let => let.Value, let => let.Place);
        return
        [
            .. from write in loop.Body.OfType<Write>()
            where !write.IsToBuffer && !usage.IsLocal(write.Place, loop)
            select new Carried(
                write.Place,
                usage.InitialOf(write.Place),
                heads[write.Place].FirstOrDefault(),
                write.Value
            ),
        ];
    }
}
