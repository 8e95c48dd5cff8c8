using HpcCG.Samples;
using HpcCG.Samples.Mpi;

namespace HpcCG.Tests.Mpi;

public class SampleTests
{
    [Fact]
    public void Files_of_rows_give_the_same_weights_on_any_number_of_ranks()
    {
        using Scratch scratch = new();
        RowFiles.MakeUp(scratch["rows"], files: 3, rowsInEach: 100);
        double[][] weights = new double[5][];
        Assert.All(
            [1, 4],
            ranks =>
                ThreadJob.Run(
                    ranks,
                    cluster => weights[ranks] = LogisticOverFiles.Fit(cluster, scratch["rows"], TextWriter.Null)
                )
        );
        Near.Equal(weights[1], weights[4], 1e-9);
    }

    [Fact]
    public void A_bad_row_is_named_by_file_and_line()
    {
        using Scratch scratch = new();
        string path = scratch.Write("rows.csv", "1,2,0\n1,two,1\n");
        Assert.Contains("rows.csv, line 2", Assert.Throws<InvalidDataException>(() => RowFiles.Read([path])).Message);
    }

    [Fact]
    public void Strips_write_the_picture_that_one_process_writes()
    {
        using Scratch scratch = new();
        Picture.NoisyDisc(40).Save(scratch["noisy.pgm"]);
        ThreadJob.Run(
            3,
            cluster => DenoisingInStrips.Run(cluster, scratch["noisy.pgm"], scratch["clean.pgm"], TextWriter.Null)
        );
        double[] noisy = Picture.Load(scratch["noisy.pgm"]).Pixels;
        double[] expected = [.. noisy];
        Minimizer.Minimize(new TotalVariation(noisy, 40, 0.1), expected);
        Near.Equal(expected, Picture.Load(scratch["clean.pgm"]).Pixels, 0.51 / 255, leastScale: 1);
    }

    [Fact]
    public void A_later_job_goes_on_from_the_last_checkpoint_that_every_rank_finished()
    {
        using Scratch scratch = new();
        ThreadJob.Run(
            2,
            cluster =>
            {
                Checkpoints checkpoints = new(cluster, scratch["saved"]);
                Assert.False(checkpoints.TryRestore(new double[2]));

                // The job dies when only rank 0 has finished its third.
                for (int save = 1; save <= 3 - cluster.Rank; save++)
                {
                    checkpoints.Save([save, cluster.Rank]);
                }
            }
        );
        ThreadJob.Run(
            2,
            cluster =>
            {
                double[] x = new double[2];
                Assert.True(new Checkpoints(cluster, scratch["saved"]).TryRestore(x));
                Assert.Equal([2, cluster.Rank], x);
                Assert.Throws<InvalidDataException>(() =>
                    new Checkpoints(cluster, scratch["saved"]).TryRestore(new double[3])
                );
            }
        );
    }
}
