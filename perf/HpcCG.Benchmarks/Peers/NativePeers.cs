namespace HpcCG.Benchmarks.Peers;

internal static class NativePeers
{
    /// <summary>The native minimisers that are installed.</summary>
    public static IMinimizer[] Load()
    {
        IMinimizer[] peers = [.. new[] { LibLbfgs.TryLoad(), Lbfgsb.TryLoad() }.OfType<IMinimizer>()];
        if (peers.Length < 2)
        {
            Console.WriteLine(
                "Skipping a native peer that is not installed. On Debian: apt install liblbfgs-dev liblbfgsb-dev"
            );
        }

        return peers;
    }
}
