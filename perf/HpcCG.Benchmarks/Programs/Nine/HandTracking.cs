namespace HpcCG.Benchmarks.Programs;

/// <summary>A bone. Bend and Spread say which variables turn it, or are -1.</summary>
internal readonly record struct Bone(int Parent, int Bend, int Spread, Rigid Rest, Rigid Unbind);

internal readonly record struct Touch(int A, int B, int C, Vec3 Target);

/// <summary>
/// Hand tracking by linear blend skinning. x holds a rotation, a translation, 20 joint angles, and then two barycentric
/// coordinates for each measured point.
/// </summary>
[Objective]
internal sealed partial class HandTracking(Bone[] bones, Vec3[] vertices, double[][] weights, Touch[] touches)
{
    public double Value(ReadOnlySpan<double> x)
    {
        var world = new Rigid[bones.Length];
        var skinning = new Rigid[bones.Length];
        for (int b = 0; b < bones.Length; b++)
        {
            Bone bone = bones[b];
            double bend = bone.Bend < 0 ? 0 : x[bone.Bend],
                spread = bone.Spread < 0 ? 0 : x[bone.Spread];
            Rigid local = bone.Rest * new Rigid(Mat3.AboutZ(spread) * Mat3.AboutX(bend), default);
            world[b] = bone.Parent < 0 ? local : world[bone.Parent] * local;
            skinning[b] = world[b] * bone.Unbind;
        }

        Vec3 axis = Vec3.At(x, 0);
        Mat3 turn = Mat3.FromColumns(
            new Vec3(1, 0, 0).Rotated(axis),
            new Vec3(0, 1, 0).Rotated(axis),
            new Vec3(0, 0, 1).Rotated(axis)
        );
        Rigid pose = new(turn, Vec3.At(x, 3));
        var skin = new Vec3[vertices.Length];
        for (int v = 0; v < vertices.Length; v++)
        {
            Vec3 blend = default;
            for (int b = 0; b < bones.Length; b++)
                blend += weights[v][b] * skinning[b].Apply(vertices[v]);
            skin[v] = pose.Apply(blend);
        }

        double sum = 0;
        for (int i = 0; i < touches.Length; i++)
        {
            Touch touch = touches[i];
            double u = x[26 + 2 * i],
                w = x[27 + 2 * i];
            Vec3 miss = touch.Target - (u * skin[touch.A] + w * skin[touch.B] + (1 - u - w) * skin[touch.C]);
            sum += miss.Dot(miss);
        }
        return sum;
    }

    public static Case Make()
    {
        const int boneCount = 22,
            vertexCount = 544,
            touchCount = 800;
        Random random = new(4);
        Vec3 Point() => Vec3.At(random.Normals(3), 0);
        Rigid Frame() => new(Mat3.AboutZ(random.Normal()) * Mat3.AboutX(random.Normal()), 0.3 * Point());

        // The wrist, five fingers of four bones, and the forearm.
        List<Bone> bones = [new(-1, -1, -1, Frame(), Frame())];
        for (int first = 6; first < 26; first += 4)
        {
            bones.Add(new(0, -1, -1, Frame(), Frame()));
            bones.Add(new(bones.Count - 1, first, first + 1, Frame(), Frame()));
            bones.Add(new(bones.Count - 1, first + 2, -1, Frame(), Frame()));
            bones.Add(new(bones.Count - 1, first + 3, -1, Frame(), Frame()));
        }
        bones.Add(new(0, -1, -1, Frame(), Frame()));

        var weights = new double[vertexCount][];
        for (int v = 0; v < vertexCount; v++)
        {
            weights[v] = new double[boneCount];
            foreach (double share in (double[])[0.5, 0.3, 0.2])
                weights[v][random.Next(boneCount)] += share;
        }
        Vec3[] vertices = [.. Enumerable.Range(0, vertexCount).Select(_ => Point())];
        Touch[] touches =
        [
            .. Enumerable
                .Range(0, touchCount)
                .Select(_ => random.Next(vertexCount - 2))
                .Select(v => new Touch(v, v + 1, v + 2, Point())),
        ];
        HandTracking f = new([.. bones], vertices, weights, touches);
        return new(f, [.. random.Normals(26, 0.4), .. random.Normals(2 * touchCount, 0.1).Select(u => u + 0.33)]);
    }
}
