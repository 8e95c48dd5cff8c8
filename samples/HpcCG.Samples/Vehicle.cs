using System.Diagnostics;

namespace HpcCG.Samples;

/// <summary>Where a vehicle is, and how it moves.</summary>
public readonly record struct Motion(double X, double Y, double Heading, double Speed)
{
    /// <summary>One step by the midpoint rule.</summary>
    public Motion After(double seconds, double acceleration, double curvature)
    {
        double distance = seconds * (Speed + seconds * acceleration / 2);
        double heading = Heading + distance * curvature / 2;
        return new(
            X + distance * Math.Cos(heading),
            Y + distance * Math.Sin(heading),
            Heading + distance * curvature,
            Speed + seconds * acceleration
        );
    }
}

public readonly record struct Obstacle(double X, double Y, double Radius);

/// <summary>
/// A plan to follow the x axis at a cruising speed. Each step has six variables: an acceleration, a curvature, and the motion
/// that they lead to. Constraints tie each motion to the one before, and keep it out of the obstacles.
/// </summary>
[Objective]
public readonly partial struct Plan(Motion now, Obstacle[] obstacles, double seconds)
{
    public const int Width = 6;
    public const double Cruise = 5;

    public double Value(ReadOnlySpan<double> plan)
    {
        double cost = 0;
        for (int k = 0; k < plan.Length / Width; k++)
        {
            (double acceleration, double curvature) = (plan[Width * k], plan[Width * k + 1]);
            Motion motion = MotionAfter(plan, k);
            cost += motion.Y * motion.Y + 4 * motion.Heading * motion.Heading + Math.Pow(motion.Speed - Cruise, 2);
            cost += 0.5 * acceleration * acceleration + 50 * curvature * curvature;
        }

        return seconds * cost;
    }

    public void Constrain(ReadOnlySpan<double> plan, Constraints c)
    {
        for (int k = 0; k < plan.Length / Width; k++)
        {
            Motion before = k == 0 ? now : MotionAfter(plan, k - 1);
            Motion expected = before.After(seconds, plan[Width * k], plan[Width * k + 1]);
            Motion planned = MotionAfter(plan, k);
            c.Equal(planned.X, expected.X);
            c.Equal(planned.Y, expected.Y);
            c.Equal(planned.Heading, expected.Heading);
            c.Equal(planned.Speed, expected.Speed);
            foreach (Obstacle obstacle in obstacles)
            {
                double squared = Math.Pow(planned.X - obstacle.X, 2) + Math.Pow(planned.Y - obstacle.Y, 2);
                c.AtLeast(squared, obstacle.Radius * obstacle.Radius);
            }
        }
    }

    public static Motion MotionAfter(ReadOnlySpan<double> plan, int step) =>
        new(plan[Width * step + 2], plan[Width * step + 3], plan[Width * step + 4], plan[Width * step + 5]);

    /// <summary>The limits of the engine and the steering. The vehicle does not reverse.</summary>
    public static MinimizeOptions Limits(int steps)
    {
        const double free = double.PositiveInfinity;
        double[] Each(params double[] step) => [.. Enumerable.Repeat(step, steps).SelectMany(values => values)];
        return new()
        {
            LowerBounds = Each(-4, -0.3, -free, -free, -free, 0),
            UpperBounds = Each(2, 0.3, free, free, free, free),
        };
    }

    /// <summary>Fills the steps from one on with those of a vehicle that is left alone.</summary>
    public static void Coast(Span<double> plan, Motion motion, double seconds, int firstStep = 0)
    {
        for (int k = firstStep; k < plan.Length / Width; k++)
        {
            motion = motion.After(seconds, 0, 0);
            ((ReadOnlySpan<double>)[0, 0, motion.X, motion.Y, motion.Heading, motion.Speed]).CopyTo(
                plan[(Width * k)..]
            );
        }
    }
}

/// <summary>Model-predictive control: at each tick the vehicle plans three seconds ahead, and carries out the first step.</summary>
public static class Vehicle
{
    public const double Tick = 0.1;
    public const int Horizon = 30;

    public static Obstacle[] Obstacles { get; } = [new(15, 0.4, 2), new(30, -0.8, 2.5), new(42, 1, 2)];

    public static IEnumerable<(Motion Motion, MinimizeResult Result, TimeSpan Time)> Drive(
        int ticks = 120,
        bool warmsUp = true
    )
    {
        // One solver serves every tick. It keeps its ordering and its multipliers, and allocates nothing.
        Solver solver = new(Plan.Width * Horizon, Plan.Limits(Horizon) with { MaxIterations = 100 });
        Motion now = new(0, 0, 0, 3);
        double[] plan = new double[solver.Dimension];
        Plan.Coast(plan, now, Tick);

        // Without this, the first ticks would wait for the JIT.
        if (warmsUp)
            solver.WarmUp(new Plan(now, Obstacles, Tick), plan);

        for (int tick = 0; tick < ticks; tick++)
        {
            long began = Stopwatch.GetTimestamp();
            MinimizeResult result = solver.Minimize(new Plan(now, Obstacles, Tick), plan);
            TimeSpan time = Stopwatch.GetElapsedTime(began);

            // A plan that breaks its constraints is not safe to follow, so the vehicle brakes.
            now =
                result.Violation < 1e-6
                    ? now.After(Tick, plan[0], plan[1])
                    : now.After(Tick, -Math.Min(4, now.Speed / Tick), 0);

            // What is left of this plan is the start of the next.
            plan.AsSpan(Plan.Width).CopyTo(plan);
            Plan.Coast(plan, Plan.MotionAfter(plan, Horizon - 2), Tick, firstStep: Horizon - 1);
            yield return (now, result, time);
        }
    }

    public static double Clearance(Motion motion) =>
        Obstacles.Min(obstacle => double.Hypot(motion.X - obstacle.X, motion.Y - obstacle.Y) - obstacle.Radius);

    public static void Run()
    {
        (Motion Motion, MinimizeResult Result, TimeSpan Time)[] ticks = [.. Drive()];
        foreach (
            (int tick, (Motion motion, MinimizeResult result, TimeSpan time)) in ticks
                .Index()
                .Where(t => t.Index == 0 || t.Index % 10 == 9)
        )
        {
            Console.WriteLine(
                $"{Tick * (tick + 1),4:F1} s: at ({motion.X,5:F1}, {motion.Y,5:F2}), {motion.Speed:F1} m/s. {result.Status} in {result.Iterations,2} iterations, {time.TotalMilliseconds:F2} ms."
            );
        }

        Console.WriteLine(
            $"{ticks.Count(t => t.Result.Converged)} of {ticks.Length} plans converged, and the least clearance was {Math.Round(ticks.Min(t => Clearance(t.Motion)), 6) + 0:F6} m."
        );
    }
}
