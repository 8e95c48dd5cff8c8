using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>The library methods whose meaning the generator knows. The first entry that fits a call reads it.</summary>
internal static class KnownCalls
{
    private static readonly Entry[] Table =
    [
        new(IsMath, call => call.Reader.MathCalls.ReadMathCall(call.Operation, call.Holder)),
        new(
            call => call.Holder.Is("System.Random"),
            call =>
                throw Refusals.Refuse(
                    Descriptors.WritesState,
                    call.Operation,
                    Refusals.Quote(call.Operation.Instance ?? call.Operation)
                )
        ),
        Of("HpcCG.Vec", "Dot NormSquared", call => new Scalar(call.Reader.Vectors.ReadDot(call.Operation))),
        Of(
            "HpcCG.Vec",
            "Norm",
            call => new Scalar(call.Graph.Function("Sqrt", call.Reader.Vectors.ReadDot(call.Operation)))
        ),
        new(
            call => call.Holder.IsVec(),
            call =>
                throw Refusals.Unsupported(
                    call.Operation,
                    "a formula sees its vectors only through Dot, Norm and NormSquared"
                )
        ),
        OfSpans("AsSpan AsMemory", 1, call => call.View(0)),
        OfSpans(
            "AsSpan AsMemory",
            2,
            call => call.Reader.Collections.SliceOf(call.Operands[0], (IRangeOperation)call.Operands[1]),
            call => call.Operands[1] is IRangeOperation
        ),
        OfSpans(
            "Slice AsSpan AsMemory",
            2,
            call => call.Reader.Collections.SliceFrom(call.View(0), call.Number(1)),
            call => call.IsInteger(1)
        ),
        OfSpans(
            "Slice AsSpan AsMemory",
            3,
            call => call.Reader.Collections.Slice(call.View(0), call.Number(1), call.Number(2))
        ),
        OfSpans(
            "GetLength",
            2,
            call => new Scalar(CollectionReader.LengthOfDimension(call.View(0), call.Operands[1])),
            call => Types.ElementOf(call.Operands[0].Type) is not null
        ),
        OfSpans("ToArray Clone", 1, call => call.Reader.Scratch.CopyOf(call.View(0), call.Operation)),
        OfSpans("Clear", 1, call => call.Reader.Scratch.Fill(call.View(0), null, call.Operation)),
        OfSpans("Fill", 2, call => call.Reader.Scratch.Fill(call.View(0), call.Value(1), call.Operation)),
        OfSpans("CopyTo", 2, call => Copy(call, call.View(0), call.View(1)), call => !call.IsInteger(1)),
        OfSpans(
            "CopyTo",
            3,
            call => Copy(call, call.View(0), call.Reader.Collections.SliceFrom(call.View(1), call.Number(2)))
        ),
        OfSpans(
            "Copy",
            3,
            call =>
                Copy(
                    call,
                    call.Reader.Collections.Slice(call.View(0), call.Graph.Int(0), call.Number(2)),
                    call.View(1)
                ),
            call => call.IsInteger(2)
        ),
    ];

    /// <summary>What the call evaluates to, or null if it is not known.</summary>
    public static Value? TryRead(KnownCall call) => Array.Find(Table, entry => entry.Fits(call))?.Read(call);

    private static bool IsMath(KnownCall call) =>
        call.Method.IsStatic && (call.Holder.Is("System.Math") || Types.KindOf(call.Holder) is Kind.Real or Kind.Int);

    private static Entry Of(string type, string names, Func<KnownCall, Value> read) =>
        new(call => call.Holder.Is(type) && names.Split(' ').Contains(call.Method.Name), read);

    /// <summary>Methods that arrays, spans and memories share.</summary>
    private static Entry OfSpans(
        string names,
        int operands,
        Func<KnownCall, Value> read,
        Func<KnownCall, bool>? when = null
    ) =>
        new(
            call =>
                call.Operands.Length == operands
                && names.Split(' ').Contains(call.Method.Name)
                && (
                    call.Holder.IsSpan()
                    || call.Holder.IsMemory()
                    || call.Holder.Is("System.Array")
                    || call.Holder.Is("System.MemoryExtensions")
                )
                && (when is null || when(call)),
            read
        );

    private static Nothing Copy(KnownCall call, View source, View target) =>
        call.Reader.Scratch.Copy(source, target, call.Operation);

    private sealed record Entry(Func<KnownCall, bool> Fits, Func<KnownCall, Value> Read);
}
