using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>The library methods whose meaning the generator knows. The first entry that fits a call reads it.</summary>
internal sealed class KnownCalls(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    ForeignCalls foreign,
    MathCalls mathCalls,
    MemberAccess members,
    LibraryModels models,
    QueryReader queries,
    QueryResults queryResults,
    ScratchArrays scratch,
    Storage storage,
    FormulaVectors vectors
)
{
    private Entry[] Table =>
        field ??= [
            new(IsMath, call => mathCalls.ReadMathCall(call.Operation, call.Holder)),
            new(
                call => call.Holder.Is("System.Random"),
                call => throw Refusals.Impure(call.Operation, "changes a random generator")
            ),
            new(
                call => call.Holder.Name == "Intrinsics" && ModelCatalog.Holds(call.Holder),
                call => models.ReadIntrinsic(call)
            ),
            new(call => call.Holder.Is("HpcCG.Constraints"), call => ConstraintCalls.Read(call, blocks)),
            new(IsQuery, call => queries.TryRead(call) ?? queryResults.Read(call)),
            new(
                call =>
                    call.Method.Name == "TryGetValue"
                    && call.Holder.Name.EndsWith("Dictionary", StringComparison.Ordinal)
                    && call.Method.DeclaringSyntaxReferences.IsEmpty,
                TryGetValue
            ),
            Of("HpcCG.Vec", "Dot NormSquared", call => new Scalar(vectors.ReadDot(call.Operation))),
            Of("HpcCG.Vec", "Norm", call => new Scalar(call.Graph.Function("Sqrt", vectors.ReadDot(call.Operation)))),
            new(
                call => call.Holder.IsVec(),
                call => throw Refusals.Unsupported(call.Operation, "it is not a dot product of the last step's vectors")
            ),
            OfSpans("AsSpan AsMemory", 1, call => call.View(0)),
            OfSpans(
                "AsSpan AsMemory",
                2,
                call => collections.SliceOf(call.Operands[0], (IRangeOperation)call.Operands[1]),
                call => call.Operands[1] is IRangeOperation
            ),
            OfSpans(
                "Slice AsSpan AsMemory",
                2,
                call => collections.SliceFrom(call.View(0), call.Number(1)),
                call => call.IsInteger(1)
            ),
            OfSpans(
                "Slice AsSpan AsMemory",
                3,
                call => collections.Slice(call.View(0), call.Number(1), call.Number(2))
            ),
            OfSpans(
                "GetLength",
                2,
                call => new Scalar(CollectionReader.LengthOfDimension(call.View(0), call.Operands[1])),
                call => Types.ElementOf(call.Operands[0].Type) is not null
            ),
            OfSpans("ToArray Clone", 1, call => scratch.CopyOf(call.View(0), call.Operation)),
            OfSpans(
                "Clear",
                3,
                call =>
                    scratch.Fill(collections.Slice(call.View(0), call.Number(1), call.Number(2)), null, call.Operation)
            ),
            OfSpans(
                "Copy",
                5,
                call =>
                    Copy(
                        call,
                        collections.Slice(call.View(0), call.Number(1), call.Number(4)),
                        collections.SliceFrom(call.View(2), call.Number(3))
                    ),
                call => call.IsInteger(4)
            ),
            OfSpans("Clear", 1, call => scratch.Fill(call.View(0), null, call.Operation)),
            OfSpans("Fill", 2, call => scratch.Fill(call.View(0), call.Value(1), call.Operation)),
            OfSpans("CopyTo", 2, call => Copy(call, call.View(0), call.View(1)), call => !call.IsInteger(1)),
            OfSpans("CopyTo", 3, call => Copy(call, call.View(0), collections.SliceFrom(call.View(1), call.Number(2)))),
            OfSpans(
                "Copy",
                3,
                call => Copy(call, collections.Slice(call.View(0), call.Graph.Int(0), call.Number(2)), call.View(1)),
                call => call.IsInteger(2)
            ),
        ];

    /// <summary>What the call evaluates to, or null if it is not known.</summary>
    public Value? TryRead(KnownCall call) => Array.Find(Table, entry => entry.Fits(call))?.Read(call);

    private bool IsMath(KnownCall call) =>
        call.Method.IsStatic
        && mathCalls.HasMath(call.Holder)
        && !call.Method.Parameters.Any(parameter => parameter.Type.IsSpan());

    /// <summary>A range is always read. Any other query on data alone runs as it is written, unless that is refused.</summary>
    private bool IsQuery(KnownCall call) =>
        call.Holder.Is("System.Linq.Enumerable")
        && (
            context.Assumptions.UsesModels
            || call
                is
            {
                Method.Name: "Range",
                Operation.Parent: IForEachLoopOperation or IConversionOperation { Parent: IForEachLoopOperation }
            }
        );

    private Scalar TryGetValue(KnownCall call)
    {
        RefusalException refusal = Refusals.Refuse(Descriptors.NoSource, call.Operation);
        Node[] operands =
        [
            .. Enumerable.Range(0, 2).Select(k => foreign.AsForeign(call.Value(k), call.Operands[k].Type!, refusal)),
        ];
        ITypeSymbol type = context.Resolve(call.Method.Parameters[1].Type);
        Node found = call.Graph.Call(
            Types.KindOf(type),
            type.FullName(),
            "{0}.ContainsKey({1}) ? {0}[{1}] : default",
            operands
        );
        storage.Write(storage.Locate(call.Operands[2]), members.Wrap(found, type), call.Operation);
        return new Scalar(blocks.Snapshot(call.Graph.Call(Kind.Bool, "", "{0}.ContainsKey({1})", operands)));
    }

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

    private Nothing Copy(KnownCall call, View source, View target) => scratch.Copy(source, target, call.Operation);

    private sealed record Entry(Func<KnownCall, bool> Fits, Func<KnownCall, Value> Read);
}
