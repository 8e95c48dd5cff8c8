namespace HpcCG.Benchmarks.Programs;

/// <summary>The lengths, twists and offsets of an arm's links, from where its tip was seen in many poses.</summary>
[Objective]
internal sealed partial class ArmCalibration(double[][] poses, double[][] tips)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double loss = 0;
        for (int pose = 0; pose < poses.Length; pose++)
        {
            double[,] frame =
            {
                { 1, 0, 0, 0 },
                { 0, 1, 0, 0 },
                { 0, 0, 1, 0 },
                { 0, 0, 0, 1 },
            };
            for (int joint = 0; joint < poses[pose].Length; joint++)
                frame = Multiply(
                    frame,
                    Link(poses[pose][joint] + p[4 * joint], p[4 * joint + 1], p[4 * joint + 2], p[4 * joint + 3])
                );
            for (int axis = 0; axis < 3; axis++)
                loss += Math.Pow(frame[axis, 3] - tips[pose][axis], 2);
        }
        return loss;
    }

    private static double[,] Link(double angle, double twist, double length, double offset)
    {
        double c = Math.Cos(angle),
            s = Math.Sin(angle),
            ct = Math.Cos(twist),
            st = Math.Sin(twist);
        return new double[,]
        {
            { c, -s * ct, s * st, length * c },
            { s, c * ct, -c * st, length * s },
            { 0, st, ct, offset },
            { 0, 0, 0, 1 },
        };
    }

    private static double[,] Multiply(double[,] a, double[,] b)
    {
        var product = new double[4, 4];
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                for (int k = 0; k < 4; k++)
                    product[i, j] += a[i, k] * b[k, j];
        return product;
    }

    public static Case Make()
    {
        Random r = new(51);
        return new(new ArmCalibration(r.Rows(300, 7), r.Rows(300, 3)), r.Normals(28, 0.5));
    }
}
