namespace HpcCG.Sif;

/// <summary>A SIF file, or a parameter given for it, is wrong. The message has the line, where there is one, and the cause.</summary>
public sealed class SifException : Exception
{
    internal SifException(int line, string cause)
        : base(line > 0 ? Invariant($"line {line}: {cause}.") : $"{cause}.") => Line = line;

    /// <summary>The line, from 1; or 0 if the fault is in no one line.</summary>
    public int Line { get; }
}
