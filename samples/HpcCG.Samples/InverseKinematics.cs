using System.Numerics;

namespace HpcCG.Samples;

/// <summary>Bends a limb so that its tip reaches a target, staying near its rest pose.</summary>
public static partial class InverseKinematics
{
    /// <summary>A hinge, and the bone that follows it.</summary>
    public readonly record struct Joint(Vector3 Axis, Vector3 Bone);

    public static void Run()
    {
        Joint[] limb =
        [
            new(Vector3.UnitY, new(0, 0.2f, 0)),
            new(Vector3.UnitZ, new(0.5f, 0, 0)),
            new(Vector3.UnitZ, new(0.4f, 0, 0)),
            new(Vector3.UnitY, new(0.2f, 0, 0)),
        ];
        float[] angles = [0.1f, 0.3f, -0.5f, 0];
        Vector3 target = new(0.5f, 0.6f, -0.4f);

        MinimizeResult result = Minimizer.Minimize(new MissObjective(limb, target), angles);

        Console.WriteLine(result.Message);
        Console.WriteLine($"The angles {string.Join(", ", angles)} put the tip at {Tip(angles, limb)}.");
    }

    [Objective]
    public static float Miss(float[] angles, Joint[] limb, Vector3 target) =>
        Vector3.DistanceSquared(Tip(angles, limb), target) + (1e-5f * angles.Sum(angle => angle * angle));

    private static Vector3 Tip(float[] angles, Joint[] limb)
    {
        Quaternion turn = Quaternion.Identity;
        Vector3 tip = Vector3.Zero;
        for (int k = 0; k < limb.Length; k++)
        {
            turn *= Quaternion.CreateFromAxisAngle(limb[k].Axis, angles[k]);
            tip += Vector3.Transform(limb[k].Bone, turn);
        }

        return tip;
    }
}
