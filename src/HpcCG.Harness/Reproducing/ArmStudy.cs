using HpcCG.Harness.Benching;
using HpcCG.Harness.Reports;

namespace HpcCG.Harness.Reproducing;

/// <summary>Half the squared distance from the tip of a planar arm, with two unit rods, to a target.</summary>
[Objective]
internal readonly partial struct Reach(double targetX, double targetY)
{
    public static (double X, double Y) Tip(double shoulder, double elbow) =>
        (Math.Cos(shoulder) + Math.Cos(shoulder + elbow), Math.Sin(shoulder) + Math.Sin(shoulder + elbow));

    public double Value(ReadOnlySpan<double> angles)
    {
        (double x, double y) = Tip(angles[0], angles[1]);
        return (Math.Pow(x - targetX, 2) + Math.Pow(y - targetY, 2)) / 2;
    }
}

/// <summary>The motion control of Abubakar et al. (2022): the arm tracks a Lissajous curve, each solve starting from the last.</summary>
internal static class ArmStudy
{
    public const string Name = "arm";

    private const string PapersMethod = "nmls (the paper's)";
    private const int Steps = 200;
    private const double PrintedError = 3.5e-5;
    private const double SmoothMove = 0.05;

    internal sealed record Pose(
        double Time,
        (double X, double Y) Target,
        double Shoulder,
        double Elbow,
        MinimizeResult Result
    )
    {
        public int Iterations => Result.Iterations;

        public (double X, double Y) Tip => Reach.Tip(Shoulder, Elbow);

        public double Error => double.Hypot(Tip.X - Target.X, Tip.Y - Target.Y);
    }

    public static List<Pose> Track() => Track(Preset.NmlsMotionControl.Method, Preset.NmlsMotionControl.Options);

    private static List<Pose> Track(IMethod method, MinimizeOptions options)
    {
        Solver solver = new(2, method, options);
        double[] angles = [0, Math.PI / 3];
        List<Pose> poses = [];
        for (int k = 1; k <= Steps; k++)
        {
            double t = 10.0 * k / Steps;
            (double X, double Y) target = (
                1.5 + (0.2 * Math.Sin(Math.PI * t / 5)),
                (Math.Sqrt(3) / 2) + (0.2 * Math.Sin((2 * Math.PI * t / 5) + (Math.PI / 3)))
            );
            MinimizeResult result = solver.Minimize(new Reach(target.X, target.Y), angles);
            poses.Add(new Pose(t, target, angles[0], angles[1], result));
        }

        return poses;
    }

    public static double LargestMove(List<Pose> poses) =>
        poses
            .Zip(poses.Skip(1), (a, b) => Math.Max(Math.Abs(a.Shoulder - b.Shoulder), Math.Abs(a.Elbow - b.Elbow)))
            .Max();

    /// <summary>The claims are about the paper's method. Any others are set beside it.</summary>
    public static Report Run(Contender[] others)
    {
        List<Pose> poses = Track();
        (string Method, List<Pose> Poses)[] all =
        [
            (PapersMethod, poses),
            .. others.Select(other =>
                (other.Label, SingleSolve.Guard(Name, other.Method, 2, () => Track(other.Method, other.Options)))
            ),
        ];
        Report report = ExperimentRunner.Conclude(
            "Abubakar et al. (2022): the robot arm",
            [
                "NMLS with t = 1e-14 and the search of Grippo and Lucidi (0.6, 0.018). Smooth is taken to mean under 0.05 radians a step.",
            ],
            ClaimsOn(poses),
            [EveryStep(all)]
        );
        return report with { Summaries = [.. report.Summaries, Compare(all)], Plots = PlotsOf(all) };
    }

    private static Claim[] ClaimsOn(List<Pose> poses)
    {
        double error = poses.Max(pose => pose.Error);
        double move = LargestMove(poses);
        static Evidence Seen(string figure, bool holds) => new(figure, holds ? Verdict.Holds : Verdict.DoesNotHold);
        return
        [
            new(
                "The tip's error stays small at all 200 steps",
                "under 3.5e-5",
                Seen(Invariant($"{error:0.0e0}"), error < PrintedError)
            ),
            new(
                "The joints move smoothly",
                "in a figure",
                Seen(Invariant($"at most {move:F3} radians a step"), move < SmoothMove)
            ),
        ];
    }

    private static ReportTable Compare((string Method, List<Pose> Poses)[] all) =>
        new(
            "methods",
            "Methods",
            "Totals over the 200 solves, the largest distance of the tip from its target, and the largest turn of a joint in one step.",
            ["method", "solved", "iterations", "evaluations", "error", "turn"],
            [
                .. all.Select(run =>
                    new[]
                    {
                        run.Method,
                        $"{run.Poses.Count(pose => pose.Result.Converged)}",
                        $"{run.Poses.Sum(pose => pose.Iterations)}",
                        $"{run.Poses.Sum(pose => pose.Result.Evaluations)}",
                        Invariant($"{run.Poses.Max(pose => pose.Error):0.0e0}"),
                        Invariant($"{LargestMove(run.Poses):F3}"),
                    }
                ),
            ]
        );

    private static ReportTable EveryStep((string Method, List<Pose> Poses)[] all) =>
        new(
            "steps",
            "Every step",
            "",
            ["method", "t", "shoulder", "elbow", "iterations", "error"],
            [
                .. from run in all
                from p in run.Poses
                select Invariant($"{p.Time:F2} {p.Shoulder:F6} {p.Elbow:F6} {p.Iterations} {p.Error:0.0e0}")
                    .Split(' ')
                    .Prepend(run.Method)
                    .ToArray(),
            ]
        );

    /// <summary>The joints are those of the last method, which is the user's if there is one.</summary>
    private static (string, Plot)[] PlotsOf((string Method, List<Pose> Poses)[] all)
    {
        (string last, List<Pose> poses) = all[^1];
        Curve Of(string name, Func<Pose, (double, double)> point) => new(name, [.. poses.Select(point)]);
        IEnumerable<Curve> Each(Func<Pose, (double, double)> point) =>
            all.Select(run => new Curve(run.Method, [.. run.Poses.Select(point)]));
        return
        [
            ("trajectory", new Plot("Path of the tip", "x", "y", [Of("target", p => p.Target), .. Each(p => p.Tip)])),
            (
                "error",
                new Plot(
                    "Distance from the target",
                    "time",
                    "error",
                    [Of("printed bound", p => (p.Time, PrintedError)), .. Each(p => (p.Time, p.Error))]
                )
                {
                    IsLogY = true,
                }
            ),
            (
                "joints",
                new Plot(
                    $"Joint angles, by {last}",
                    "time",
                    "radians",
                    [Of("shoulder", p => (p.Time, p.Shoulder)), Of("elbow", p => (p.Time, p.Elbow))]
                )
            ),
        ];
    }
}
