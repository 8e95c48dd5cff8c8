using HpcCG.Generators.Analysis;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;
using HpcCG.Tests.Generators.LoopForm;
using HpcCG.Tests.Generators.LoopPasses;

namespace HpcCG.Tests.Generators.Planning;

/// <summary>
/// A closed form whose gradient is one sweep, in loop form after each pass. Making one checks that every stage, at
/// both widths and in two chunks, gives the user's value and its gradient.
/// </summary>
internal sealed class SweepStages
{
    private readonly OrderedDictionary<string, List<Instruction>> programs = [];
    private readonly double[] x = new Random(1).Uniform(45);
    private readonly Graph graph;
    private readonly object owner;

    /// <param name="loops">Statements that add to <c>f</c>. They may use <c>n</c>, <c>a</c>, <c>picks</c> and <c>m</c>.</param>
    public SweepStages(string loops)
    {
        (Declaration declaration, owner) = Stages.Read($"int n = x.Length; double f = 0; {loops} return f;");
        graph = declaration.Graph;
        ObjectivePlan plan = new(graph, ClosedForm.Of(graph, declaration.Procedure));
        Sweep sweep = Assert.Single(plan.Gradient.Sweeps);
        Assert.Null(sweep.Vectors);
        Program = new SweepProgram(graph, sweep, [], isFrequent: true, (pass, program) => programs[pass] = program);
        foreach ((string pass, List<Instruction> program) in programs.Append(new("portable", Program.Portable)))
        {
            Check(pass, program, lanes: 4, isChunked: pass is not ("lower" or "join" or "edges"));
        }

        if (Program.Widest is not null)
        {
            Check("widest", Program.Widest, lanes: 8, isChunked: true);
        }
    }

    public SweepProgram Program { get; }

    /// <summary>The loops over whole vectors, or over groups of them.</summary>
    public IEnumerable<For> VectorLoops => All<For>("vectorise").Where(loop => loop.IsInLanes);

    public IEnumerable<T> All<T>(string pass)
        where T : Instruction => programs[pass].Flatten().OfType<T>();

    /// <summary>How often an operation across lanes occurs in some instructions.</summary>
    public static int Count(string operation, IEnumerable<Instruction> block) =>
        Walk.Reachable(block.Flatten().SelectMany(i => i is Assignment write ? i.Inputs.Append(write.Place) : i.Inputs))
            .Count(node => node.Op == Op.Lanes && node.Text == operation);

    private void Check(string pass, List<Instruction> program, int lanes, bool isChunked)
    {
        (double[] gradient, double[] sums) = (new double[x.Length], new double[1]);
        foreach ((int from, int to) in isChunked ? [(0, 19), (19, 1000)] : new[] { (0, 1000) })
        {
            Interpreter interpreter = new(graph, owner, x)
            {
                Lanes = lanes,
                Callers = new()
                {
                    ["chunk.Band(0)"] = gradient,
                    ["chunk.Sums"] = sums,
                    ["chunk.From"] = from,
                    ["chunk.To"] = to,
                },
            };
            Assert.True(interpreter.Run(program));
            Assert.False(interpreter.HasMissed);
        }

        Stages.Function value = Stages.ValueOf(owner);
        Near.Equal(value(x), sums[0], 1e-12, $"value after '{pass}'", 1 + Math.Abs(value(x)));
        Near.Equal(Stages.Differences(value, x), gradient, 1e-6, $"gradient after '{pass}'", 1);
    }
}
