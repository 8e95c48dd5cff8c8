using System.Text;

namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>The seeded choices, and the lines so far, of a writer of random code.</summary>
internal abstract class RandomText(int seed)
{
    private readonly StringBuilder text = new();

    protected Random Dice { get; } = new(seed);

    protected string Text => text.ToString();

    protected int NamesUsed { get; private set; }

    protected bool Chance(double p) => Dice.NextDouble() < p;

    protected string Pick(params string[] choices) => choices[Dice.Next(choices.Length)];

    protected string Pick(params Func<string>[] choices) => choices[Dice.Next(choices.Length)]();

    protected void Line(string line) => text.AppendLine(line);

    protected string Fresh(string stem) => stem + NamesUsed++;

    protected void Repeat(int least, int most, Action action)
    {
        for (int k = Dice.Next(least, most + 1); k > 0; k--)
        {
            action();
        }
    }
}
