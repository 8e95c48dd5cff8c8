using System.Reflection;
using System.Runtime.InteropServices;
using HpcCG.Mpi.Native;

namespace HpcCG.Tests.Mpi;

/// <summary>Real jobs. MPI spins while it waits, so they run alone.</summary>
[Collection(Alone.Name)]
[Trait("Category", "Mpi")]
public class LauncherTests
{
    public static TheoryData<string> Both => [Launchers.OpenMpi, Launchers.Mpich];

    public static IEnumerable<object[]> EachLifetime =>
        from lifetime in typeof(Lifetimes).GetMethods(BindingFlags.Public | BindingFlags.Static)
        from launcher in new[] { Launchers.OpenMpi, Launchers.Mpich }
        where LongTheoryAttribute.IsInCi || launcher == Launchers.OpenMpi
        select new object[] { launcher, lifetime.Name };

    /// <summary>Four ranks are slow on fewer cores, so only CI runs them.</summary>
    public static IEnumerable<object[]> EachJobSize =>
        from launcher in new[] { Launchers.OpenMpi, Launchers.Mpich }
        from ranks in Enumerable.Range(0, 3).Select(power => 1 << power)
        where LongTheoryAttribute.IsInCi || ranks < 4
        select new object[] { launcher, ranks };

    [MpiTheory]
    [MemberData(nameof(EachJobSize))]
    public void The_scenarios_hold(string launcher, int ranks)
    {
        // Ranks that outnumber the cores wait a time slice for each message, so they leave out the longest.
        IEnumerable<string> scenarios = RankProgram.Scenarios.Keys.Where(name =>
            ranks == 2
            || !(
                name.StartsWith("Every", StringComparison.Ordinal)
                || name.StartsWith("Strips", StringComparison.Ordinal)
            )
        );
        AssertPassed(ranks, Launchers.Run(launcher, ranks, [Launchers.RankProgram, .. scenarios]));
    }

    [MpiTheory]
    [MemberData(nameof(EachLifetime))]
    public void The_job_ends_cleanly_however_MPI_is_started_and_ended(string launcher, string lifetime) =>
        AssertPassed(2, Launchers.Run(launcher, 2, Launchers.RankProgram, lifetime));

    /// <summary>With this algorithm, MPI_Allreduce gives four ranks different sums.</summary>
    [MpiTheory]
    [InlineData("tsp_recexch_single_buffer")]
    public void Ranks_get_the_same_bits_from_any_algorithm(string algorithm)
    {
        Dictionary<string, string> settings = new(Launchers.LocalSettings)
        {
            ["MPIR_CVAR_DEVICE_COLLECTIVES"] = "none",
            ["MPIR_CVAR_ALLREDUCE_INTRA_ALGORITHM"] = "nb",
            ["MPIR_CVAR_IALLREDUCE_INTRA_ALGORITHM"] = algorithm,
            ["MPIR_CVAR_IALLREDUCE_RECEXCH_KVAL"] = "4",
        };
        string[] program = [Launchers.Dotnet, Launchers.RankProgram, nameof(SumScenarios.Sums_agree_to_the_bit)];
        AssertPassed(4, Programs.Run(Launchers.Mpich, ["-n", "4", .. program], environment: settings));
    }

    [Mpich5Theory]
    [InlineData("libmpi_abi.so.1")]
    [InlineData("libmpi.so.12")]
    public void An_MPI_5_library_works_with_either_binary_interface(string library)
    {
        string[] program =
        [
            Launchers.Dotnet,
            Launchers.RankProgram,
            .. RankProgram.Scenarios.Keys.Where(name => !name.StartsWith("Every", StringComparison.Ordinal)),
        ];
        Dictionary<string, string> settings = new(Launchers.LocalSettings)
        {
            [MpiLoader.PathVariable] = $"{Launchers.Mpich5}/lib/{library}",
        };
        AssertPassed(
            2,
            Programs.Run(Launchers.Mpich5 + "/bin/mpiexec", ["-n", "2", .. program], environment: settings)
        );
    }

    [MpiTheory]
    [InlineData("-pmi-port")]
    public void MPICH_is_recognised_when_it_does_not_tell_the_size(string flag)
    {
        AssertPassed(2, RunWithLibrary("", Launchers.Mpich, flag, "-n", "2", Launchers.Dotnet));
        (int code, _, string error) = RunWithLibrary(
            "libmpi.so.40",
            Launchers.Mpich,
            flag,
            "-n",
            "2",
            Launchers.Dotnet
        );
        Assert.NotEqual(0, code);
        Assert.Contains("does not suit the launcher", error);
    }

    [Fact]
    public void The_first_rank_of_such_a_job_refuses_Open_MPI_even_when_alone_on_its_machine()
    {
        var launcher = Launcher.Detect(name => name == "PMI_PORT" ? "host:1" : null);
        launcher.CheckSuits(MpiFamily.Mpich, ranks: 1);
        Assert.Throws<InvalidOperationException>(() => launcher.CheckSuits(MpiFamily.OpenMpi, ranks: 1));
    }

    [Fact]
    public void A_library_that_shows_no_known_interface_is_refused() =>
        Assert.Contains(
            "unknown binary interface",
            Assert.Throws<DllNotFoundException>(() => MpiAbi.Of(NativeLibrary.GetMainProgramHandle())).Message
        );

    [MpiTheory]
    [MemberData(nameof(Both))]
    public void Killing_one_rank_ends_the_job(string launcher)
    {
        (int code, string output, string error) = Launchers.Run(
            launcher,
            2,
            Launchers.RankProgram,
            nameof(RankProgram.KillLastRank)
        );
        Assert.NotEqual(0, code);
        Assert.Contains("Killed", output + error);
        Assert.DoesNotContain("passed", output);
    }

    [MpiTheory]
    [MemberData(nameof(Both))]
    public void An_exception_that_cannot_be_shared_ends_the_job(string launcher)
    {
        (int code, _, string error) = Launchers.Run(
            launcher,
            2,
            Launchers.RankProgram,
            nameof(RankProgram.ThrowInOneLineSearch)
        );
        Assert.NotEqual(0, code);
        Assert.Contains("rank 1 alone has thrown System.FormatException", error);
    }

    [MpiTheory]
    [InlineData("")]
    [InlineData("libmpich.so.12")]
    public void With_no_launcher_there_is_one_rank(string library) =>
        AssertPassed(1, RunWithLibrary(library, Launchers.Dotnet));

    [MpiTheory]
    [InlineData(Launchers.OpenMpi, "libmpich.so.12")]
    [InlineData(Launchers.Mpich, "libmpi.so.40")]
    public void A_library_that_does_not_suit_the_launcher_is_refused(string launcher, string library)
    {
        (int code, string output, string error) = RunWithLibrary(library, launcher, "-n", "2", Launchers.Dotnet);
        Assert.NotEqual(0, code);
        Assert.True(error.Contains("does not suit the launcher"), output + error);
    }

    [Fact]
    public void A_missing_library_gets_a_message_that_says_what_to_install() =>
        Assert.Contains("apt install openmpi-bin", RunWithLibrary("no-such-library.so", Launchers.Dotnet).Error);

    [Theory]
    [InlineData("OMPI_COMM_WORLD_SIZE", "OpenMpi", 8)]
    [InlineData("PMI_SIZE", "Mpich", 8)]
    [InlineData("SLURM_STEP_NUM_TASKS", "OpenMpi", 8)]
    [InlineData("SLURM_NTASKS", "OpenMpi", null)]
    public void The_environment_tells_which_launcher_it_was(string variable, string family, int? size)
    {
        var launcher = Launcher.Detect(name => name == variable ? "8" : null);
        Assert.Equal((family, size), (launcher.Families[0].ToString(), launcher.Size));
    }

    private static (int Code, string Output, string Error) RunWithLibrary(string library, params string[] command) =>
        Programs.Run(
            command[0],
            [.. command[1..], Launchers.RankProgram, nameof(SumScenarios.A_sum_matches_one_process)],
            environment: new(Launchers.LocalSettings) { [MpiLoader.PathVariable] = library }
        );

    private static void AssertPassed(int ranks, (int Code, string Output, string Error) job)
    {
        Assert.True(job.Code == 0, job.Output + job.Error);
        Assert.All(Enumerable.Range(0, ranks), rank => Assert.Contains($"Rank {rank} of {ranks} passed.", job.Output));
    }
}
