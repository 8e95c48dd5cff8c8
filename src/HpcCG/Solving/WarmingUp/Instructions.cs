using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;

namespace HpcCG.Solving;

/// <summary>Reads the IL of a method.</summary>
internal static class Instructions
{
    /// <summary>The first byte of every code that has two.</summary>
    private const byte Escape = 0xFE;

    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    /// <summary>Those that name a method, a field or a type, each with its token.</summary>
    [RequiresUnreferencedCode("Trimming may change the IL.")]
    public static IEnumerable<(OpCode Code, int Token)> WithTokens(MethodBase method)
    {
        byte[] il = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < il.Length;)
        {
            OpCode code = Codes[il[at] == Escape ? (short)((Escape << 8) | il[at + 1]) : il[at]];
            at += code.Size;
            if (code.OperandType is OperandType.InlineMethod or OperandType.InlineField or OperandType.InlineType)
            {
                yield return (code, BitConverter.ToInt32(il, at));
            }

            at += SizeOfOperand(code, il, at);
        }
    }

    private static int SizeOfOperand(OpCode code, byte[] il, int at) =>
        code.OperandType switch
        {
            OperandType.InlineNone => 0,
            OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
            OperandType.InlineVar => 2,
            OperandType.InlineI8 or OperandType.InlineR => 8,
            OperandType.InlineSwitch => 4 * (1 + BitConverter.ToInt32(il, at)),
            _ => 4,
        };
}
