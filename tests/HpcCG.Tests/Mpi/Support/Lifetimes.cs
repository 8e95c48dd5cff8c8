using System.Runtime.InteropServices;
using HpcCG.Mpi;
using HpcCG.Mpi.Native;

namespace HpcCG.Tests.Mpi;

/// <summary>Ways for a rank to start and end MPI. Each needs a process of its own, and returns its report.</summary>
internal static unsafe class Lifetimes
{
    public static string JoinInitializedMpi()
    {
        Initialize();
        string report = null;
        for (int round = 0; round < 2; round++)
        {
            using Cluster cluster = Cluster.Start();
            report = Use(cluster);
        }

        // It would fail if a cluster had already finalised MPI.
        Finish();
        Assert.Contains("finalised", Assert.Throws<InvalidOperationException>(Cluster.Start).Message);
        return report;
    }

    public static string FinalizeBeforeDisposing()
    {
        Initialize();
        using Cluster cluster = Cluster.Start();
        string report = Use(cluster);
        Finish();
        Assert.Contains("finalised", Assert.Throws<InvalidOperationException>(() => cluster.Sum(1)).Message);
        return report;
    }

    public static string OutliveTheFirstCluster()
    {
        Cluster first = Cluster.Start();
        using Cluster second = Cluster.Start();
        first.Dispose();
        return Use(second);
    }

    public static string NeverDisposeTheSecondCluster()
    {
        using Cluster first = Cluster.Start();
        return Use(Cluster.Start());
    }

    public static string CallFromAnotherThread()
    {
        using Cluster cluster = Cluster.Start();
        Assert.Null(OnAnotherThread(() => Use(cluster)));
        return Use(cluster);
    }

    public static string CallFromAThreadThatMpiForbids()
    {
        Initialize();
        using Cluster cluster = Cluster.Start();
        Assert.Contains("MPI_THREAD_SERIALIZED", OnAnotherThread(() => Use(cluster)).Message);
        string report = Use(cluster);
        Finish();
        return report;
    }

    private static string Use(Cluster cluster)
    {
        Assert.Equal(cluster.Size, cluster.Sum(1));
        return RankProgram.Report(cluster);
    }

    private static Exception OnAnotherThread(Action action)
    {
        Exception thrown = null;
        Thread thread = new(() => thrown = Record.Exception(action));
        thread.Start();
        thread.Join();
        return thrown;
    }

    private static void Initialize() => Assert.Equal(0, ((delegate* unmanaged<nint, nint, int>)Find("MPI_Init"))(0, 0));

    private static void Finish() => Assert.Equal(0, ((delegate* unmanaged<int>)Find("MPI_Finalize"))());

    private static nint Find(string name) =>
        NativeLibrary.GetExport(MpiLoader.Load(Launcher.Detect(Environment.GetEnvironmentVariable)), name);
}
