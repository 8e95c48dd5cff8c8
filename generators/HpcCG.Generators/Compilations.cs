using HpcCG.Generators.Representation;

namespace HpcCG.Generators;

/// <summary>
/// Compiles declarations side by side, and remembers the results. The compiler's server outlives a build, but keeps none of
/// a generator's steps. So this is what spares a build from the command line the objectives that an edit has left alone.
/// </summary>
/// <typeparam name="T">What a declaration compiles to. It must follow from the declaration's content alone.</typeparam>
/// <param name="sizeOf">About how many characters a result holds.</param>
internal sealed class Compilations<T>(Func<T, int> sizeOf)
{
    /// <summary>About 50 MB. Beyond it, all is forgotten.</summary>
    private const long MostCharacters = 25_000_000;

    private readonly Dictionary<string, T> known = [];
    private long characters;

    public Task<T> Begin(Declaration declaration, Func<T> compile, CancellationToken cancellation)
    {
        lock (known)
        {
            if (known.TryGetValue(declaration.Fingerprint, out T? result))
            {
                return Task.FromResult(result);
            }
        }

        return Task.Run(() => Remember(declaration.Fingerprint, compile()), cancellation);
    }

    private T Remember(string fingerprint, T result)
    {
        lock (known)
        {
            if (characters > MostCharacters)
            {
                known.Clear();
                characters = 0;
            }

            known[fingerprint] = result;
            characters += fingerprint.Length + sizeOf(result);
            return result;
        }
    }
}
