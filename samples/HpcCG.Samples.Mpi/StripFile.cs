using Microsoft.Win32.SafeHandles;

namespace HpcCG.Samples.Mpi;

/// <summary>Reads and writes one strip of a binary PGM file, so that no rank holds the whole picture.</summary>
public static class StripFile
{
    public static (Strip Strip, double[] Pixels) Read(Cluster cluster, string path)
    {
        var header = PgmHeader.Read(path);
        var strip = Strip.Of(cluster, header.Width, header.Height);
        byte[] levels = new byte[strip.Rows * strip.Width];
        using FileStream file = File.OpenRead(path);
        file.Position = header.Length + strip.FirstPixel;
        file.ReadExactly(levels);
        return (strip, Array.ConvertAll(levels, Picture.FromLevel));
    }

    public static void Write(Cluster cluster, string path, Strip strip, double[] pixels)
    {
        byte[] header = PgmHeader.Write(strip.Width, strip.Height);
        if (cluster.Rank == 0)
        {
            File.WriteAllBytes(path, header);
        }

        cluster.Sum(0); // The others wait for the file.
        using (SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.Write))
        {
            RandomAccess.Write(file, Array.ConvertAll(pixels, Picture.ToLevel), header.Length + strip.FirstPixel);
            RandomAccess.FlushToDisk(file);
        }

        cluster.Sum(0); // The file is now whole.
    }
}
