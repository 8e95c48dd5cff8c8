using System.Reflection;
using System.Security.Cryptography;
using HpcCG.Harness.Naming;

namespace HpcCG.Harness.Sif;

/// <summary>Keeps compiled code in a folder, under a hash of its source and of the compiler. The folder may be deleted at any time.</summary>
internal sealed class AssemblyCache(string folder)
{
    public static string DefaultFolder =>
        Environment.GetEnvironmentVariable("HPCCG_CACHE") is { Length: > 0 } given
            ? given
            : Path.Combine(
                Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData,
                    Environment.SpecialFolderOption.DoNotVerify
                ),
                "hpccg",
                "cache"
            );

    /// <exception cref="InputException">The code does not compile.</exception>
    public Assembly Load(string source)
    {
        string key = Hashes.Of($"{Compiler.Version}\n{source}");
        string path = Path.Combine(folder, key + ".bin");
        byte[]? image = TryRead(path);
        if (image is null)
        {
            image = Compile(key, source);
            TryWrite(path, image);
        }

        return Assembly.Load(image);
    }

    private static byte[] Compile(string key, string source)
    {
        Compiled compiled = Compiler.Run(Compiler.Create($"Sif{key}", [Compiler.Parse(source)]));
        return compiled.Errors is [var error, ..]
            ? throw new InputException($"its C# does not compile: {error.GetMessage(CultureInfo.InvariantCulture)}")
            : compiled.Image;
    }

    /// <summary>A file begins with the hash of the rest, so that a damaged one is compiled again and never run.</summary>
    private static byte[]? TryRead(string path)
    {
        try
        {
            byte[] stored = File.ReadAllBytes(path);
            byte[] image = [.. stored.Skip(SHA256.HashSizeInBytes)];
            return stored.AsSpan().StartsWith(SHA256.HashData(image)) ? image : null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private void TryWrite(string path, byte[] image)
    {
        try
        {
            Directory.CreateDirectory(folder);
            string draft = $"{path}.{Guid.NewGuid():N}";
            File.WriteAllBytes(draft, [.. SHA256.HashData(image), .. image]);
            File.Move(draft, path, overwrite: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // With nowhere to keep it, it is compiled each time.
        }
    }
}
