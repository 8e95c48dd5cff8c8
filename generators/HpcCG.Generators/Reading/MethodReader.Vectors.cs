using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// The formula language. Every vector in a formula is a combination of G, PreviousG, D and Y.
internal sealed partial class MethodReader
{
    private static Aggregate VectorOf(params Node[] coefficients) => new([.. coefficients.Select(c => new Scalar(c))]);

    private Value ReadStepProperty(IPropertyReferenceOperation reference)
    {
        (Node zero, Node one) = (graph.Zero, graph.One);
        return reference.Property.Name switch
        {
            "G" => VectorOf(one, zero, zero, zero),
            "PreviousG" => VectorOf(zero, one, zero, zero),
            "D" => VectorOf(zero, zero, one, zero),
            "S" => VectorOf(zero, zero, graph.Code(Kind.Real, "", "step.Alpha"), zero),
            "Y" => VectorOf(zero, zero, zero, one),
            var name => new Scalar(Code(reference.Type, $"step.{name}")),
        };
    }

    private Value CombineVectors(BinaryOperatorKind kind, Value left, Value right) => (kind, left, right) switch
    {
        (BinaryOperatorKind.Add, _, _) => VectorOf([.. left.Parts.Zip(right.Parts, graph.Add)]),
        (BinaryOperatorKind.Subtract, _, _) => VectorOf([.. left.Parts.Zip(right.Parts, graph.Subtract)]),
        (BinaryOperatorKind.Divide, _, Scalar divisor) => left.Map(graph, c => graph.Multiply(c, graph.Divide(graph.One, divisor.Node))),
        (_, Scalar factor, _) => right.Map(graph, c => graph.Multiply(factor.Node, c)),
        _ => CombineVectors(kind, right, left),
    };

    private Scalar? TryReadVectorCall(IInvocationOperation call)
    {
        if (!call.TargetMethod.ContainingType.IsVec())
        {
            return null;
        }

        if (call.TargetMethod.Name is not ("Dot" or "Norm" or "NormSquared"))
        {
            throw Unsupported(call, "a formula sees its vectors only through Dot, Norm and NormSquared");
        }

        Value[] vectors = InOrder([.. call.Arguments.Select(argument => argument.Value)]);
        Node dot = graph.Dot([.. vectors[0].Parts, .. vectors[vectors.Length - 1].Parts]);
        return new Scalar(call.TargetMethod.Name == "Norm" ? graph.Function("Sqrt", dot) : dot);
    }
}
