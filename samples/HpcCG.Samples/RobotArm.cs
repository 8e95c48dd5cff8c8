namespace HpcCG.Samples;

/// <summary>Half the squared distance from the tip of a planar arm, with two unit rods, to a target.</summary>
[Objective]
public readonly partial struct ArmReach(double targetX, double targetY)
{
    public double Value(ReadOnlySpan<double> angles)
    {
        double dx = Math.Cos(angles[0]) + Math.Cos(angles[0] + angles[1]) - targetX;
        double dy = Math.Sin(angles[0]) + Math.Sin(angles[0] + angles[1]) - targetY;
        return (dx * dx + dy * dy) / 2;
    }
}

/// <summary>The motion control of Abubakar et al. (2022). One solver serves every step, and each starts from the last answer.</summary>
public static class RobotArm
{
    public const int Steps = 200;

    public static (double X, double Y) Lissajous(int step)
    {
        double t = 10.0 * step / Steps;
        return (
            1.5 + 0.2 * Math.Sin(Math.PI * t / 5),
            Math.Sqrt(3) / 2 + 0.2 * Math.Sin(2 * Math.PI * t / 5 + Math.PI / 3)
        );
    }

    public static IEnumerable<(double Shoulder, double Elbow, double Error)> Track()
    {
        Solver solver = new(2, Preset.NmlsMotionControl.Method, Preset.NmlsMotionControl.Options);
        double[] angles = [0, Math.PI / 3];
        for (int step = 1; step <= Steps; step++)
        {
            (double x, double y) = Lissajous(step);
            MinimizeResult result = solver.Minimize(new ArmReach(x, y), angles);
            yield return (angles[0], angles[1], Math.Sqrt(2 * result.Value));
        }
    }

    public static void Run() =>
        Console.WriteLine($"The largest error in {Steps} steps is {Track().Max(pose => pose.Error):0.0e0}.");
}
