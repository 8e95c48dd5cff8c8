using HpcCG.Samples.Mpi;

try
{
    using Cluster cluster = Cluster.Start();
    TextWriter log = cluster.Rank == 0 ? Console.Out : TextWriter.Null;
    switch (args)
    {
        case ["logistic", var folder]:
            if (cluster.Rank == 0 && !Directory.Exists(folder))
            {
                RowFiles.MakeUp(folder, files: 8, rowsInEach: 20_000);
                log.WriteLine($"Made up some rows in {folder}.");
            }

            cluster.Sum(0); // The others wait for the files.
            LogisticOverFiles.Fit(cluster, folder, log);
            return 0;
        case ["denoise", var input, var output]:
            DenoisingInStrips.Run(cluster, input, output, log);
            return 0;
        default:
            log.WriteLine("Choose a sample: logistic FOLDER, or denoise INPUT.pgm OUTPUT.pgm.");
            return 2;
    }
}
catch (Exception exception)
    when (exception
            is IOException
                or UnauthorizedAccessException
                or InvalidDataException
                or ArgumentException
                or ClusterException
                or DllNotFoundException
    )
{
    Console.Error.WriteLine(exception.Message);
    return 2;
}
