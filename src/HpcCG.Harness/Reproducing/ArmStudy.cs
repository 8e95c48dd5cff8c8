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
    private const int Steps = 200;
    private const double PrintedError = 3.5e-5;
    private const double SmoothMove = 0.05;

    internal sealed record Pose(double Time, (double X, double Y) Target, double Shoulder, double Elbow, int Iterations)
    {
        public (double X, double Y) Tip => Reach.Tip(Shoulder, Elbow);

        public double Error => double.Hypot(Tip.X - Target.X, Tip.Y - Target.Y);
    }

    public static List<Pose> Track()
    {
        Solver solver = new(2, Preset.NmlsMotionControl.Method, Preset.NmlsMotionControl.Options);
        double[] angles = [0, Math.PI / 3];
        List<Pose> poses = [];
        for (int k = 1; k <= Steps; k++)
        {
            double t = 10.0 * k / Steps;
            (double X, double Y) target = (
                1.5 + (0.2 * Math.Sin(Math.PI * t / 5)),
                (Math.Sqrt(3) / 2) + (0.2 * Math.Sin((2 * Math.PI * t / 5) + (Math.PI / 3)))
            );
            int iterations = solver.Minimize(new Reach(target.X, target.Y), angles).Iterations;
            poses.Add(new Pose(t, target, angles[0], angles[1], iterations));
        }

        return poses;
    }

    public static double LargestMove(List<Pose> poses) =>
        poses
            .Zip(poses.Skip(1), (a, b) => Math.Max(Math.Abs(a.Shoulder - b.Shoulder), Math.Abs(a.Elbow - b.Elbow)))
            .Max();

    public static Report Run(ExperimentRunner _)
    {
        List<Pose> poses = Track();
        double error = poses.Max(pose => pose.Error);
        double move = LargestMove(poses);
        Curve Of(string name, Func<Pose, (double, double)> point) => new(name, [.. poses.Select(point)]);
        static Evidence Seen(string figure, bool holds) => new(figure, holds ? Verdict.Holds : Verdict.DoesNotHold);
        Claim[] claims =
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
        ReportTable steps = new(
            "steps",
            "Every step",
            "",
            ["t", "shoulder", "elbow", "iterations", "error"],
            [
                .. poses.Select(p =>
                    Invariant($"{p.Time:F2} {p.Shoulder:F6} {p.Elbow:F6} {p.Iterations} {p.Error:0.0e0}").Split(' ')
                ),
            ]
        );
        return ExperimentRunner.Conclude(
            "Abubakar et al. (2022): the robot arm",
            [
                "NMLS with t = 1e-14 and the search of Grippo and Lucidi (0.6, 0.018). Smooth is taken to mean under 0.05 radians a step.",
            ],
            claims,
            [steps]
        ) with
        {
            Plots =
            [
                (
                    "trajectory",
                    new Plot("Path of the tip", "x", "y", [Of("target", p => p.Target), Of("tip", p => p.Tip)])
                ),
                (
                    "error",
                    new Plot(
                        "Distance from the target",
                        "t",
                        "error",
                        [Of("ours", p => (p.Time, p.Error)), Of("printed bound", p => (p.Time, PrintedError))]
                    )
                    {
                        IsLogY = true,
                    }
                ),
                (
                    "joints",
                    new Plot(
                        "Joint angles",
                        "t",
                        "radians",
                        [Of("shoulder", p => (p.Time, p.Shoulder)), Of("elbow", p => (p.Time, p.Elbow))]
                    )
                ),
            ],
        };
    }
}
