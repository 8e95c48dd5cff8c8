using System.Globalization;
using System.Text;
using HpcCG.Harness.Sif;

namespace HpcCG.Tests.Sif.Loops;

/// <summary>Files of random nests, whose value and constraints are added up as they are written.</summary>
public sealed class RandomLoopTests : IDisposable
{
    private const int N = 211;

    private readonly Scratch scratch = new();

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, LongTheoryAttribute.IsInCi ? 40 : 8)];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_loops_that_are_written_compute_what_the_files_loops_declare(int seed)
    {
        RandomFile file = new(seed);
        SifEntry entry = SifText.Compile(scratch, file.Text);
        double[] gradient = new double[N];
        Assert.Equal(file.Value, entry.Problem.ValueAndGradient(file.X, gradient), 1e-11 * Math.Abs(file.Value));
        Assert.All(
            file.Gradient.Zip(gradient),
            pair => Assert.Equal(pair.First, pair.Second, 1e-11 * file.Gradient.Max(Math.Abs))
        );
        Assert.Equal(
            file.Constraints,
            entry.ConstraintsAt(file.X),
            (a, b) => Math.Abs(a - b) <= 1e-11 * (1 + Math.Abs(a))
        );
    }

    private sealed class RandomFile
    {
        private readonly Random random;
        private readonly StringBuilder groups = new(),
            elements = new(),
            uses = new();

        public RandomFile(int seed)
        {
            random = new(seed);
            X = [.. Enumerable.Range(0, N).Select(_ => random.NextDouble())];

            // Many nests pass the budget for code, and become tables.
            for (int nest = 0, count = seed % 4 == 3 ? 130 : random.Next(1, 4); nest < count; nest++)
                AddNest($"{(char)('A' + (nest / 26))}{(char)('A' + (nest % 26))}", largest: count > 4 ? 2 : 9);
        }

        public double[] X { get; }
        public double Value { get; private set; }
        public double[] Gradient { get; } = new double[N];
        public List<double> Constraints { get; } = [];

        public string Text =>
            SifText.Of(
                $"NAME T;VARIABLES;DO|I|0||{N - 1};X|X(I);ND|;GROUPS;{groups}ELEMENT TYPE;EV|P|A||B;ELEMENT USES;XT|'DEFAULT'|P;{elements}"
                    + $"GROUP TYPE;GV|L2|R;GROUP USES;{uses}ENDATA;ELEMENTS T;INDIVIDUALS;T|P;F|||=A * B;ENDATA;GROUPS T;INDIVIDUALS;T|L2;F|||=R * R;ENDATA"
            );

        private void AddNest(string name, int largest)
        {
            char kind = "SSNE"[random.Next(4)];
            (int rows, int columns, int terms) = (
                random.Next(1, largest),
                random.Next(1, largest),
                random.Next(1, largest)
            );
            (bool isTriangular, int ragged) = (random.Next(3) == 0, random.Next(4));
            (Index linear, Index first, Index second) = (NewIndex(), NewIndex(), NewIndex());
            string outer = $"DO|I|1||{rows};DO|J|{(isTriangular ? "I" : "1")}||{columns};";
            string inner = ragged switch
            {
                0 => "DO|K|J||I;",
                1 => "I*|L|I||J;I/|L|L||5;DO|K|1||L;",
                _ => $"DO|K|1||{terms};",
            };
            string group = $"{name}(I,J)",
                element = $"{name}(I,J,K)",
                code = kind == 'E' ? "E" : "N";
            groups.Append(
                CultureInfo.InvariantCulture,
                $"{outer}X{code}|{group};{inner}{linear.Cards}RI|W|V;R(|W|COS||W;Z{code}|{group}|X(V)||W;ND|;"
            );
            elements.Append(
                CultureInfo.InvariantCulture,
                $"{outer}{inner}{first.Cards}ZV|{element}|A||X(V);{second.Cards}ZV|{element}|B||X(V);ND|;"
            );
            uses.Append(
                CultureInfo.InvariantCulture,
                $"{outer}{(kind == 'S' ? $"XT|{group}|L2;" : "")}{inner}I-|V|K||I;RI|W|V;ZE|{group}|{element}||W;ND|;"
            );
            for (int i = 1; i <= rows; i++)
            {
                for (int j = isTriangular ? i : 1; j <= columns; j++)
                {
                    (int from, int to) = ragged switch
                    {
                        0 => (j, i),
                        1 => (1, i * j / 5),
                        _ => (1, terms),
                    };
                    AddGroup(
                        kind,
                        [
                            .. Enumerable
                                .Range(from, Math.Max(0, to - from + 1))
                                .Select(k => (linear.At(i, j, k), first.At(i, j, k), second.At(i, j, k), k - i)),
                        ]
                    );
                }
            }
        }

        private void AddGroup(char kind, (int V, int A, int B, int Weight)[] terms)
        {
            double sum = terms.Sum(t => (Math.Cos(t.V) * X[t.V]) + (t.Weight * X[t.A] * X[t.B]));
            if (kind == 'E')
            {
                Constraints.Add(sum);
                return;
            }

            Value += kind == 'S' ? sum * sum : sum;
            double slope = kind == 'S' ? 2 * sum : 1;
            foreach ((int v, int a, int b, int weight) in terms)
            {
                Gradient[v] += slope * Math.Cos(v);
                Gradient[a] += slope * weight * X[b];
                Gradient[b] += slope * weight * X[a];
            }
        }

        private Index NewIndex() =>
            new(random.Next(-3, 10), random.Next(-1, 3), random.Next(-1, 3), random.Next(4) == 0 ? random.Next(30) : 0);
    }

    /// <summary>Affine in the counters, but for any term in I times K, and for wrapping round at the end of x.</summary>
    private sealed record Index(int OnI, int OnJ, int OnK, int OnIK)
    {
        public string Cards =>
            $"IM|V|I|{OnI};IM|U|J|{OnJ};I+|V|V||U;IM|U|K|{OnK};I+|V|V||U;I*|U|I||K;IM|U|U|{OnIK};I+|V|V||U;IA|V|V|60;I/|U|V||{N};IM|U|U|{N};I-|V|V||U;";

        public int At(int i, int j, int k) => ((OnI * i) + (OnJ * j) + (OnK * k) + (OnIK * i * k) + 60) % N;
    }
}
