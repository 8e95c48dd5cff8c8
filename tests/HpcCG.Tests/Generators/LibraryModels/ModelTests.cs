using System.Reflection;
using System.Text.RegularExpressions;
using HpcCG.Generators.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Tests.Generators;

/// <summary>Each row becomes an objective. Its kernels run the model, and its own Value runs the library.</summary>
public partial class ModelTests
{
    private const int Length = 20;

    private const string Shared = """
        using System.Numerics;
        using System.Numerics.Tensors;
        using MathNet.Numerics;
        using MathNet.Numerics.Distributions;
        using MathNet.Numerics.LinearAlgebra.Double;
        using MathNet.Numerics.OdeSolvers;
        using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;
        using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
        class Row(int[] settings)
        {
            protected readonly int At = settings[0], I = settings[1], J = settings[2], K = settings[3], L = settings[4];
            protected double Part(double a) => a;
            protected double Part(Complex a) => Of(At, a.Real, a.Imaginary, SignOfZero(a.Real), SignOfZero(a.Imaginary));
            protected double Part(Vector2 a) => At == 0 ? a.X : a.Y;
            protected double Part(Vector3 a) => Of(At, a.X, a.Y, a.Z, 0);
            protected double Part(Vector4 a) => Of(At, a.X, a.Y, a.Z, a.W);
            protected double Part(Quaternion a) => Of(At, a.X, a.Y, a.Z, a.W);
            protected double Part(Matrix4x4 a) => Of(At / 4, Of(At % 4, a.M11, a.M12, a.M13, a.M14), Of(At % 4, a.M21, a.M22, a.M23, a.M24), Of(At % 4, a.M31, a.M32, a.M33, a.M34), Of(At % 4, a.M41, a.M42, a.M43, a.M44));
            protected double Part(double[] a) => At < a.Length ? a[At] : a.Length;
            protected double Part(Vector a) => At < a.Count ? a[At] : a.Count;
            protected double Part(Matrix a) => At < a.RowCount * a.ColumnCount ? a[At / a.ColumnCount, At % a.ColumnCount] : 10 * a.RowCount + a.ColumnCount;
            protected static Matrix4x4 Square(double[] x, int k) => new((float)x[k], (float)x[k + 1], (float)x[k + 2], (float)x[k + 3], (float)x[k + 4], (float)x[k + 5], (float)x[k + 6], (float)x[k + 7], (float)x[k + 8], (float)x[k + 9], (float)x[k + 10], (float)x[k + 11], (float)x[k + 12], (float)x[k + 13], (float)x[k + 14], (float)x[k + 15]);
            protected static double[,] Grid(double[] x, int first, int rows, int columns) { var g = new double[rows, columns]; for (int i = 0; i < rows; i++) for (int j = 0; j < columns; j++) g[i, j] = x[first + i * columns + j]; return g; }
            static double SignOfZero(double a) => a == 0 ? Math.Floor(Math.CopySign(1, a)) : 0;
            static double Of(int k, double a, double b, double c, double d) => k == 0 ? a : k == 1 ? b : k == 2 ? c : d;
        }
        """;

    private static readonly int[][] Sizes =
    [
        [3, 3, 3, 3],
        [1, 1, 1, 1],
        [0, 0, 0, 0],
        [2, 3, 3, 2],
        [3, 2, 2, 2],
        [2, 2, 3, 1],
        [2, 3, 2, 3],
        [0, 2, 2, 0],
        [2, 0, 3, 2],
        [0, 1, 0, 2],
    ];

    public static TheoryData<string> Libraries => [.. ModelRows.ByLibrary.Keys];

    [LongTheory]
    [MemberData(nameof(Libraries))]
    public void Each_model_gives_or_throws_what_its_library_does(string library)
    {
        string[] rows = ModelRows.ByLibrary[library];
        Generated generated = Compiler.Generate(Declare(rows));
        Assembly assembly = generated.Load();
        Assert.DoesNotContain(generated.Diagnostics, d => d.Severity >= DiagnosticSeverity.Warning);
        bool isSingle = library is "Vector2" or "Vector3" or "Vector4" or "Quaternion" or "Matrix4x4";
        string[] faults =
        [
            .. rows.SelectMany(
                (row, k) =>
                    new ModelComparison(assembly.GetType($"F{k}"), isSingle, LeastError(row))
                        .Faults(Cases(row, library, isSingle))
                        .Take(3)
                        .Select(fault => $"{row}: {fault}")
            ),
        ];
        Assert.True(faults.Length == 0, string.Join("\n", faults));
    }

    [Fact]
    public void Every_member_of_every_model_has_a_row()
    {
        CSharpCompilation compilation = Compiler.Create(
            Declare([.. ModelRows.ByLibrary.Values.SelectMany(rows => rows)])
        );
        var catalog = ModelCatalog.For(compilation);
        SemanticModel semantics = compilation.GetSemanticModel(compilation.SyntaxTrees[0]);
        IEnumerable<IMethodSymbol> used = compilation
            .SyntaxTrees[0]
            .GetRoot()
            .DescendantNodes()
            .OfType<Microsoft.CodeAnalysis.CSharp.Syntax.MethodDeclarationSyntax>()
            .Where(method => method.Identifier.Text == "Value")
            .SelectMany(method => semantics.GetOperation(method).Descendants())
            .Select(Callee)
            .OfType<IMethodSymbol>()
            .Select(method => catalog.Find(method, type => type, goesFurther: true));
        IMethodSymbol[] members =
        [
            .. catalog
                .Compilation.GetSymbolsWithName(
                    name => name.EndsWith("Model", StringComparison.Ordinal),
                    SymbolFilter.Type
                )
                .SelectMany(model => ((INamedTypeSymbol)model).GetMembers())
                .OfType<IMethodSymbol>()
                .Where(member => member.DeclaredAccessibility == Accessibility.Public),
        ];
        Assert.NotEmpty(members);
        Assert.Equal("", string.Join("\n", members.Except<IMethodSymbol>(used, SymbolEqualityComparer.Default)));
    }

    [Theory]
    [InlineData(
        "static class Math { public static double Sin(double a) => 7; public static double Cos(double a) => 7; }"
    )]
    [InlineData("namespace HpcCG { static class Math { public static double Sin(double a) => 7; } }")]
    [InlineData(
        "namespace HpcCG.Models { static class ComplexModel { } static class Math { public static double Sin(double a) => 7; } }"
    )]
    [InlineData("class Complex { }")]
    [InlineData(
        "namespace System.Numerics { record struct Complex(double Imaginary) { public static Complex FromPolarCoordinates(double a, double b) => new(a * b); } }"
    )]
    public void A_name_of_the_user_does_not_reach_into_a_model(string declaration)
    {
        string source =
            "[Objective] partial class F { public double Value(double[] x) => System.Numerics.Complex.FromPolarCoordinates(x[0], x[1]).Imaginary; }";
        Idiom.Check((IObjective)Activator.CreateInstance(Compiler.Generate(source + declaration).Load().GetType("F")));
    }

    /// <summary>The vector form of Tanh is accurate only to the rounding of 1, and so is a solution by another factorisation.</summary>
    private static double LeastError(string row) =>
        row.Contains("TensorPrimitives.Tanh") || row.Contains("QR()") ? 1e-15 : 1e-300;

    private static IMethodSymbol Callee(IOperation operation) =>
        operation switch
        {
            IInvocationOperation call => call.TargetMethod,
            IObjectCreationOperation creation => creation.Constructor,
            IPropertyReferenceOperation property => property.Property.GetMethod,
            IBinaryOperation binary => binary.OperatorMethod,
            IUnaryOperation unary => unary.OperatorMethod,
            IConversionOperation conversion => conversion.OperatorMethod,
            _ => null,
        };

    private static string Declare(string[] rows) =>
        Shared
        + string.Concat(
            rows.Select(row =>
                    Word().Replace(row, word => ModelRows.Arguments.GetValueOrDefault(word.Value, word.Value))
                )
                .Select(text => text.Insert(text.LastIndexOf(';') + 1, " return Part("))
                .Select(
                    (body, k) =>
                        $"\n[Objective] partial class F{k}(int[] s) : Row(s) {{ public double Value(double[] x) {{ {body}); }} }}"
                )
        );

    /// <summary>Ordinary points, then each edge in every place, and then mixtures.</summary>
    private static IEnumerable<ModelCase> Cases(string row, string library, bool isSingle)
    {
        // A float that depends on x is computed in double precision, so its range is left out.
        (double huge, double tiny) = isSingle ? (1e6, 1e-6) : (1e200, 1e-200);
        double[] edges =
        [
            0,
            -0.0,
            double.PositiveInfinity,
            double.NegativeInfinity,
            double.NaN,
            huge,
            -huge,
            tiny,
            -tiny,
            1,
            -1,
            2,
            -3,
            1e-9,
            400,
            -400,
        ];
        Random random = new(row.Length);
        double[] Mixed(double share) =>
            [
                .. random
                    .Uniform(Length, -3, 3)
                    .Select(v => random.NextDouble() < share ? random.GetItems(edges, 1)[0] : v),
            ];
        double[][] points =
        [
            .. Enumerable.Range(0, 6).Select(k => random.Uniform(Length, k % 2 == 0 ? 0.1 : -3, k < 4 ? 1 : 3)),
            .. edges.Select(edge => Arrays.Filled(Length, edge)),
            .. Enumerable
                .Range(0, 300)
                .Select(k =>
                    Mixed(
                        k % 3 == 0 ? 0.1
                        : k % 3 == 1 ? 0.5
                        : 1
                    )
                ),
        ];
        bool hasSizes =
            library is "TensorPrimitives" or "Statistics" || library.StartsWith("Math.NET", StringComparison.Ordinal);
        int Parts(double[] x) =>
            library switch
            {
                // The sign of a zero that has underflowed is a matter of rounding.
                "Complex" when x[..4].Any(v => Math.Abs(v) == huge || Math.Abs(v) == tiny) => 2,
                "Statistics" => 1,
                "Matrix4x4" => 16,
                "Math.NET matrices" or "Math.NET factorisations" => 10,
                "Argument checks" => 1,
                _ => 4,
            };
        return points.SelectMany(
            (x, k) =>
                (
                    !hasSizes ? Sizes[..1]
                    : k < 6 ? Sizes
                    : Sizes[(k % 2)..((k % 2) + 1)]
                ).Select(sizes => new ModelCase(x, sizes, Parts(x), IsOrdinary: k < 6))
        );
    }

    [GeneratedRegex(@"(?<![\w.])[A-Z][A-Z\d]?\b")]
    private static partial Regex Word();
}
