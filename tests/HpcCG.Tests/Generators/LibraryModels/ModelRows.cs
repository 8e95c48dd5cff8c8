namespace HpcCG.Tests.Generators;

/// <summary>A call of every library member that has a model.</summary>
internal static class ModelRows
{
    /// <summary>The words that stand for arguments in a row. I, J, K and L are sizes, which may be zero or unequal.</summary>
    public static readonly Dictionary<string, string> Arguments = new()
    {
        ["A"] = "x[0]",
        ["B"] = "x[1]",
        ["C"] = "x[2]",
        ["Z"] = "new Complex(x[0], x[1])",
        ["W"] = "new Complex(x[2], x[3])",
        ["S"] = "((float)x[8])",
        ["P2"] = "new Vector2((float)x[0], (float)x[1])",
        ["Q2"] = "new Vector2((float)x[4], (float)x[5])",
        ["P3"] = "new Vector3((float)x[0], (float)x[1], (float)x[2])",
        ["Q3"] = "new Vector3((float)x[4], (float)x[5], (float)x[6])",
        ["P4"] = "new Vector4((float)x[0], (float)x[1], (float)x[2], (float)x[3])",
        ["Q4"] = "new Vector4((float)x[4], (float)x[5], (float)x[6], (float)x[7])",
        ["PQ"] = "new Quaternion((float)x[0], (float)x[1], (float)x[2], (float)x[3])",
        ["QQ"] = "new Quaternion((float)x[4], (float)x[5], (float)x[6], (float)x[7])",
        ["PM"] = "Square(x, 0)",
        ["QM"] = "Square(x, 4)",
        ["U"] = "x[3..(3 + I)]",
        ["V"] = "x[6..(6 + J)]",
        ["UU"] = "Vector.Build.Dense(x[3..(3 + I)])",
        ["VV"] = "Vector.Build.Dense(x[6..(6 + J)])",
        ["M"] = "Matrix.Build.DenseOfArray(Grid(x, 1, I, J))",
        ["N"] = "Matrix.Build.DenseOfArray(Grid(x, 10, K, L))",
        ["KK"] = "Vector.Build.Dense(x[10..(10 + K)])",
    };

    /// <summary>Each row is any statements, and then the expression to compare.</summary>
    public static readonly Dictionary<string, string[]> ByLibrary = new()
    {
        ["Complex"] =
        [
            .. Split(
                "(Complex)A | (Complex)I | -Z | Z + W | Z + C | C + Z | Z - W | Z - C | C - Z | Z * W | Z * C | C * Z"
            ),
            .. Split(
                "Z / W | Z / C | C / Z | Z.Magnitude | Z.Phase | Complex.Pow(Z, C) | Complex.FromPolarCoordinates(A, B)"
            ),
            .. Calls("Complex.{0}(Z, W)", "Add Subtract Divide Pow"),
            .. Calls("Complex.{0}(Z)", "Conjugate Reciprocal Abs Exp Log Sqrt Sin Cos Sinh Cosh Tanh"),
        ],
        ["Vector2"] = [.. SmallVector(2), .. Split("Vector2.Reflect(P2, Q2) | Vector2.Transform(P2, QM)")],
        ["Vector3"] =
        [
            .. SmallVector(3),
            .. Split("Vector3.UnitZ | new Vector3(P2, S) | Vector3.Cross(P3, Q3) | Vector3.Reflect(P3, Q3)"),
            .. Split("Vector3.Transform(P3, QM) | Vector3.TransformNormal(P3, QM) | Vector3.Transform(P3, QQ)"),
        ],
        ["Vector4"] =
        [
            .. SmallVector(4),
            .. Split("Vector4.UnitZ | Vector4.UnitW | new Vector4(P3, S) | Vector4.Transform(P4, QM)"),
        ],
        ["Quaternion"] =
        [
            .. Split(
                "new Quaternion(P3, S) | Quaternion.Identity | PQ + QQ | PQ - QQ | -PQ | PQ * S | PQ * QQ | PQ / QQ"
            ),
            .. Split("PQ.Length() | PQ.LengthSquared() | Quaternion.CreateFromAxisAngle(P3, S)"),
            "Quaternion.CreateFromYawPitchRoll((float)A, (float)B, S)",
            .. Calls("Quaternion.{0}(PQ, QQ)", "Concatenate Dot"),
            .. Calls("Quaternion.{0}(PQ)", "Conjugate Inverse Normalize"),
        ],
        ["Matrix4x4"] =
        [
            .. Split(
                "Matrix4x4.Identity | PM.Translation | PM + QM | PM - QM | PM * S | PM * QM | Matrix4x4.Transpose(PM)"
            ),
            .. Split("Matrix4x4.CreateFromAxisAngle(P3, S) | Matrix4x4.CreateFromQuaternion(PQ)"),
            .. Calls("Matrix4x4.Create{0}(P3)", "Translation Scale"),
            .. Calls("Matrix4x4.Create{0}((float)A, (float)B, S)", "Translation Scale FromYawPitchRoll"),
            .. Calls("Matrix4x4.Create{0}(S)", "Scale RotationX RotationY RotationZ"),
        ],
        ["TensorPrimitives"] =
        [
            .. Calls("TensorPrimitives.{0}<double>(U)", "Sum Average SumOfSquares SumOfMagnitudes Norm Max Min"),
            .. Calls("TensorPrimitives.{0}<double>(U, V)", "Dot Distance CosineSimilarity"),
            .. Calls(Into("{0}<double>(U, r)"), "Negate Sigmoid SoftMax Abs Exp Log Sqrt Tanh Sin Cos"),
            .. Calls(Into("{0}<double>(U, V, r)"), "Add Subtract Multiply Divide"),
            .. Calls(Into("{0}<double>(U, A, r)"), "Add Subtract Multiply Divide"),
            .. Calls(Into("MultiplyAdd<double>(U, {0}, V, r)"), "A U"),
            .. Calls(Aliased("{0}<double>(r.AsSpan(I, 2), r.AsSpan(J, 2))"), "Negate SoftMax"),
            .. Calls(Aliased("Add<double>({0}, r.AsSpan(J, 2))"), "r.AsSpan(I,2),x[..2] x[..2],r.AsSpan(I,2)"),
        ],
        ["Math.NET vectors"] =
        [
            .. Split(
                "UU + VV | UU + A | A + UU | UU - VV | UU - A | A - UU | UU * A | A * UU | UU * VV | UU / A | A / UU | -UU"
            ),
            .. Calls("UU.{0}(VV)", "Add Subtract PointwiseMultiply PointwiseDivide OuterProduct DotProduct"),
            .. Calls("UU.{0}(A)", "Add Subtract Multiply Divide PointwisePower PointwiseMaximum Norm"),
            .. Calls("UU.{0}()", "Negate Clone ToArray Sum SumMagnitudes L1Norm L2Norm Maximum Minimum"),
            .. Calls("UU.Pointwise{0}()", "Abs Exp Log Sqrt Tanh Sin Cos"),
            .. Split("UU.Enumerate().ToArray() | UU.At(J) | UU.SubVector(K - 2, J) | UU.Norm(double.PositiveInfinity)"),
            .. Calls(Counting + "UU.{0}", "Map(v=>v+k++) MapIndexed((i,v)=>i*v+k++) Map2((u,v)=>u-v+k++,VV)"),
            Counting + "var u = UU.Clone(); u.MapInplace(v => v + k++); u",
            .. Calls("Vector.Build.Dense{0}", "(I-1) (U) (I-1,A) OfArray(U) OfVector(UU) OfEnumerable(U)"),
            Counting + "Vector.Build.Dense(I - 1, i => x[i] + k++)",
            .. Split(
                "new DenseVector(I - 1) | new DenseVector(U) | DenseVector.OfArray(U) | new DenseVector(U) + new DenseVector(V)"
            ),
            .. Calls(
                "var r = U.ToArray(); var u = {0}(r); r[0] = A; u[1] = B; u + Vector.Build.DenseOfArray(r)",
                "Vector.Build.Dense DenseVector.OfArray"
            ),
        ],
        ["Math.NET matrices"] =
        [
            .. Split(
                "M + N | M - N | M * A | A * M | M * KK | KK * M | M * N | M.TransposeThisAndMultiply(KK) | M.At(I - 1, J / 2)"
            ),
            .. Calls("M.{0}(N)", "Add Subtract PointwiseMultiply"),
            .. Calls("M.{0}()", "Transpose RowSums ColumnSums Trace FrobeniusNorm"),
            .. Calls("M.{0}(K - 1)", "Row Column"),
            Counting + "M.Map(v => v + k++)",
            .. Calls(Counting + "var m = M; m.{0}; m", "MapInplace(v=>v+k++) MapIndexedInplace((i,j,v)=>i*v+j*k++)"),
            .. Calls("Matrix.Build.Dense{0}", "(I-1,J) (I,J,x[..(K*L)]) OfArray(Grid(x,0,I,J)) Identity(I-1)"),
            Counting + "Matrix.Build.Dense(I, J, (i, j) => i + x[k++])",
            .. Split(
                "new DenseMatrix(I - 1, J) | new DenseMatrix(I, J, x[..(K * L)]) | DenseMatrix.OfArray(Grid(x, 0, I, J)) | DenseMatrix.OfMatrix(M)"
            ),
            "var r = x[..(I * J)].ToArray(); var m = Matrix.Build.Dense(I, J, r); r[1] = C; m[I - 1, 0] *= 2; m * r[I - 1]",
            "var m = Matrix.Build.Dense(4, 5, x); m[1, 2] = A * B; m = m * 2; m.Row(1) * x[9]",
        ],
        ["Math.NET factorisations"] =
        [
            .. Calls("{0}", "M.Determinant() M.Inverse() M.Solve(KK) M.Solve(N) M.LU().Determinant M.LU().Inverse()"),
            .. Calls("M.{0}", "LU().Solve(KK) LU().Solve(N) QR().Solve(KK) QR().Solve(N)"),
            .. Calls(
                "(M + Matrix.Build.DenseDiagonal(I, J, 4)).Cholesky().{0}",
                "Factor Determinant DeterminantLn Solve(KK) Solve(N)"
            ),
            .. Split(
                "M.TransposeAndMultiply(N) | M.TransposeThisAndMultiply(N) | M / A + M.Divide(B) | -M.Clone() | M.Diagonal()"
            ),
            .. Split(
                "UU.ToColumnMatrix() * VV.ToRowMatrix() | Matrix.Build.Dense(I, J, A) + Matrix.Build.DenseIdentity(I, J)"
            ),
            .. Calls("Matrix.Build.Dense{0}", "Diagonal(I,A) OfDiagonalArray(U) OfDiagonalVector(UU) OfMatrix(M)"),
            Counting + "DenseMatrix.Create(I, I, (i, j) => i + x[k++]) + DenseMatrix.CreateIdentity(I)",
            .. Calls(
                "RungeKutta.{0}Order(UU, A, B, J + 1, (t, y) => y.Map(v => Math.Sin(v + t * C)))[J]",
                "Second Fourth"
            ),
        ],
        ["Argument checks"] =
        [
            .. Calls("ArgumentOutOfRangeException.ThrowIf{0}(A); B", "Zero Negative NegativeOrZero"),
            .. Calls(
                "ArgumentOutOfRangeException.ThrowIf{0}(A, B); C",
                "Equal NotEqual LessThan LessThanOrEqual GreaterThan GreaterThanOrEqual"
            ),
        ],
        ["Statistics"] =
        [
            .. Calls("SpecialFunctions.{0}(A)", "GammaLn Gamma DiGamma Erf Erfc Logistic Logit"),
            .. Calls("SpecialFunctions.{0}(A, B)", "BetaLn Beta"),
            .. Calls("Normal.{0}(A, B, C)", "PDF PDFLn CDF"),
            .. Calls("Distance.{0}(U, V)", "Euclidean SSD MSE"),
            .. Split("SpecialFunctions.FactorialLn(90 * I - J) | Special.LogSumExp(U)"),
        ],
    };

    /// <summary>A lambda that counts its calls shows their order.</summary>
    private const string Counting = "int k = 0; ";

    private static string[] Split(string rows) => rows.Split(" | ");

    private static IEnumerable<string> Calls(string format, string names) =>
        names.Split(' ').Select(name => format.Replace("{0}", name));

    private static string Into(string call) => $"var r = new double[K]; TensorPrimitives.{call}; r";

    private static string Aliased(string call) => $"var r = x.ToArray(); TensorPrimitives.{call}; r";

    private static IEnumerable<string> SmallVector(int size)
    {
        string[] rows =
        [
            .. Split(
                "new T#(S) | P# + Q# | P# - Q# | P# * Q# | P# * S | S * P# | P# / Q# | P# / S | -P# | T#.Divide(P#, S)"
            ),
            .. Split("T#.Lerp(P#, Q#, S) | P#.Length() | P#.LengthSquared() | T#.Zero | T#.One | T#.UnitX | T#.UnitY"),
            .. Calls("T#.{0}(P#, Q#)", "Add Subtract Divide Min Max Dot Distance DistanceSquared"),
            .. Calls("T#.{0}(P#)", "Negate Abs Normalize"),
        ];
        return rows.Select(row => row.Replace("T#", "Vector#").Replace("#", $"{size}"));
    }
}
