using System.Reflection;

namespace HpcCG.Tests.Workloads;

/// <summary>The programs of the surveys, compiled here so that an ordinary build need not wait for them.</summary>
public class ProgramTests
{
    [LongTheory]
    [InlineData("Nine")]
    [InlineData("FirstDozen")]
    [InlineData("SecondDozen")]
    [InlineData("ThirdDozen")]
    [InlineData("FourthDozen")]
    public void Each_gradient_matches_differences_and_two_threads_give_the_bits_of_one(string set)
    {
        var cases = (Array)Compiled.Value.GetType("HpcCG.Benchmarks.Programs.Case").GetProperty(set).GetValue(null);
        Assert.All(
            cases.Cast<System.Runtime.CompilerServices.ITuple>(),
            entry =>
            {
                object one = ((Delegate)entry[1]).DynamicInvoke();
                T Get<T>(string member) => (T)one.GetType().GetMethod(member).Invoke(one, null);
                double[] Solve(int threads)
                {
                    double[] x = [.. Get<double[]>("get_Start")];
                    Minimizer.Minimize(
                        Get<IObjective>("get_Objective"),
                        x,
                        new MinimizeOptions { Threads = threads, MaxIterations = 3 }
                    );
                    return x;
                }

                Assert.InRange(Get<double>("GradientError"), 0, 1e-6);
                Assert.Equal(Solve(threads: 1), Solve(threads: 2));
            }
        );
    }

    private static Lazy<Assembly> Compiled { get; } =
        new(() =>
            Compiler
                .Generate(
                    Compiler
                        .Create("")
                        .AddSyntaxTrees(
                            Directory
                                .GetFiles(
                                    Repository.PathOf("perf/HpcCG.Benchmarks/Programs"),
                                    "*.cs",
                                    SearchOption.AllDirectories
                                )
                                .Select(path =>
                                    Microsoft.CodeAnalysis.CSharp.CSharpSyntaxTree.ParseText(
                                        File.ReadAllText(path),
                                        path: path
                                    )
                                )
                        )
                )
                .Load()
        );
}
