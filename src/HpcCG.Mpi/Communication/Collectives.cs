using System.Text;

namespace HpcCG.Mpi.Communication;

/// <summary>Collective calls on typed values, for setting up and for rare events.</summary>
internal static class Collectives
{
    public static T[] Gather<T>(this ICommunicator communicator, params ReadOnlySpan<T> own)
        where T : unmanaged
    {
        var all = new T[own.Length * communicator.Size];
        communicator.Gather(MemoryMarshal.AsBytes(own), MemoryMarshal.AsBytes(all.AsSpan()));
        return all;
    }

    public static T BroadcastValue<T>(this ICommunicator communicator, T own, int root)
        where T : unmanaged
    {
        communicator.Broadcast(MemoryMarshal.AsBytes(new Span<T>(ref own)), root);
        return own;
    }

    public static string BroadcastText(this ICommunicator communicator, string? own, int root)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(own ?? "");
        Array.Resize(ref bytes, communicator.BroadcastValue(bytes.Length, root));
        communicator.Broadcast(bytes, root);
        return Encoding.UTF8.GetString(bytes);
    }

    /// <summary>The lowest rank on which the condition holds, or null.</summary>
    public static int? FirstRankWhere(this ICommunicator communicator, bool condition)
    {
        Reduction reduction = default;
        reduction.Maxima[0] = condition ? communicator.Size - communicator.Rank : 0;
        communicator.Reduce(ref reduction);
        return reduction.Maxima[0] == 0 ? null : communicator.Size - (int)reduction.Maxima[0];
    }
}
