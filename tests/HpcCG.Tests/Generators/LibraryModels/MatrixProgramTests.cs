using HpcCG.Tests.Generators.LoopPasses;
using MathNet.Numerics.LinearAlgebra;

namespace HpcCG.Tests.Generators;

/// <summary>Whole programs that are written with Math.NET's matrices.</summary>
public class MatrixProgramTests
{
    private const string Source = """
        using MathNet.Numerics.LinearAlgebra;

        [Objective]
        partial class Kalman(Matrix<double> f, Matrix<double> h, Vector<double>[] readings)
        {
            public double Value(double[] p)
            {
                var identity = Matrix<double>.Build.DenseIdentity(f.RowCount);
                var q = identity * Math.Exp(p[0]);
                var r = Matrix<double>.Build.DenseDiagonal(h.RowCount, Math.Exp(p[1]));
                var state = Vector<double>.Build.Dense(f.RowCount);
                var covariance = identity * 10;
                double sum = 0;
                foreach (var z in readings)
                {
                    state = f * state;
                    covariance = f * covariance * f.Transpose() + q;
                    var innovation = z - h * state;
                    var s = h * covariance * h.Transpose() + r;
                    var inverse = s.Inverse();
                    var gain = covariance * h.Transpose() * inverse;
                    sum += 0.5 * (Math.Log(s.Determinant()) + innovation * (inverse * innovation));
                    state += gain * innovation;
                    covariance = (identity - gain * h) * covariance;
                }

                return sum;
            }
        }

        [Objective]
        partial class Process(double[] t, Vector<double> y)
        {
            public double Value(double[] p)
            {
                double scale = Math.Exp(p[0]), length = Math.Exp(p[1]), noise = Math.Exp(p[2]);
                var k = Matrix<double>.Build.Dense(t.Length, t.Length, (i, j) => scale * Math.Exp(-0.5 * Math.Pow((t[i] - t[j]) / length, 2)));
                var factor = (k + noise * Matrix<double>.Build.DenseIdentity(t.Length)).Cholesky();
                return 0.5 * (y.DotProduct(factor.Solve(y)) + factor.DeterminantLn);
            }
        }
        """;

    private static readonly Lazy<System.Reflection.Assembly> Compiled = new(() => Compiler.Generate(Source).Load());

    [LongFact]
    public void A_Kalman_filter_agrees_with_its_method_and_allocates_nothing()
    {
        Matrix<double> f = Matrix<double>.Build.Dense(
            4,
            4,
            (i, j) =>
                i == j ? 1
                : j == i + 2 ? 0.1
                : 0
        );
        Matrix<double> h = Matrix<double>.Build.Dense(2, 4, (i, j) => i == j ? 1 : 0.1 * j);
        Random random = new(1);
        Vector<double>[] readings =
        [
            .. Enumerable.Range(0, 100).Select(_ => Vector<double>.Build.Dense(random.Uniform(2))),
        ];
        Check(Create("Kalman", f, h, readings), [-1, -0.5]);
    }

    [LongFact]
    public void A_Gaussian_process_agrees_with_its_method_and_allocates_nothing() =>
        Check(Process(60), [0.2, -0.3, -2]);

    [LongFact]
    public void A_Gaussian_process_of_600_points_takes_under_100_MB()
    {
        IObjective process = Process(600);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.All(process.GradientAt([0.2, -0.3, -2]), slope => Assert.True(double.IsFinite(slope)));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100e6);
    }

    private static IObjective Process(int points)
    {
        double[] t = new Random(2).Uniform(points, 0, 10);
        return Create("Process", t, Vector<double>.Build.Dense(points, i => Math.Sin(t[i]) + (0.2 * Math.Cos(40 * i))));
    }

    private static IObjective Create(string type, params object[] data) =>
        (IObjective)Activator.CreateInstance(Compiled.Value.GetType(type), data);

    private static void Check(IObjective objective, double[] x)
    {
        double[] gradient = new double[x.Length];
        Near.Equal(objective.Value(x), objective.ValueAndGradient(x, gradient), 1e-11, "value");
        Near.Equal(Stages.Differences(objective.Value, x), gradient, 1e-6, "gradient", 1);

        long before = GC.GetAllocatedBytesForCurrentThread();
        objective.ValueAndGradient(x, gradient);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(MinimizeStatus.Converged, Minimizer.Minimize(objective, x).Status);
    }
}
