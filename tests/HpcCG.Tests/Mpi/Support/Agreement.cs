using System.Reflection;
using HpcCG.Methods;
using HpcCG.Mpi;

namespace HpcCG.Tests.Mpi;

internal static class Agreement
{
    /// <summary>Every built-in method, with its default parameters.</summary>
    public static IEnumerable<IMethod> AllMethods =>
        from type in typeof(Auto).Assembly.GetExportedTypes()
        where type.Namespace == typeof(Auto).Namespace && type.IsAssignableTo(typeof(IMethod))
        orderby type.Name
        let constructor = type.GetConstructors().MaxBy(candidate => candidate.GetParameters().Length)
        select (IMethod)(constructor?.Invoke(DefaultsOf(constructor)) ?? Activator.CreateInstance(type));

    /// <summary>Every rank has the same result, to the bit and to the letter.</summary>
    public static void AssertShared(this Cluster cluster, MinimizeResult result)
    {
        string text = $"{result.Status} {result.Value:R} {result.GradientNorm:R} {result.Evaluations} {result.Message}";
        double hash = text.Aggregate(0L, (sum, letter) => ((31 * sum) + letter) % 1_000_000_007);
        Assert.True(cluster.Min(hash) == hash, text);
    }

    /// <summary>The ranks agree with each other, and with one process to 1e-9.</summary>
    public static void AssertMatches(
        this Cluster cluster,
        MinimizeResult alone,
        double[] expected,
        MinimizeResult result,
        double[] x
    )
    {
        cluster.AssertShared(result);
        Assert.True(alone.Status == result.Status, $"{alone.Message}\n{result.Message}");
        Near.Equal(alone.Value, result.Value, 1e-9, result.Method);
        if (x.Length > 0)
        {
            Near.Equal(expected, x, 1e-9, result.Method, leastScale: 1);
        }
    }

    private static object[] DefaultsOf(ConstructorInfo constructor) =>
        [.. constructor.GetParameters().Select(parameter => parameter.DefaultValue)];
}
