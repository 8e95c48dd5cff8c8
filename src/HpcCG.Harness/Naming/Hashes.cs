using System.Security.Cryptography;
using System.Text;

namespace HpcCG.Harness.Naming;

internal static class Hashes
{
    public static string Of(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <summary>Enough of a hash to notice a change.</summary>
    public static string Short(string text) => Of(text)[..16];
}
