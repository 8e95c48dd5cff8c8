using System.Text;

namespace HpcCG.Harness.Input;

/// <summary>Reads text in whatever encoding a spreadsheet or shell saved it.</summary>
internal static class TextFile
{
    public static string Read(string path)
    {
        try
        {
            return Decode(path, ReadBytes(path)).ReplaceLineEndings("\n");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause =
                Directory.Exists(path) ? "it is a folder"
                : exception is FileNotFoundException or DirectoryNotFoundException ? "there is no such file"
                : exception.Message;
            throw new InputException($"Cannot read '{path}': {cause}.", exception);
        }
    }

    public static string ReadEmbedded(string name)
    {
        using StreamReader reader = new(typeof(TextFile).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    // In pieces, since a pipe has no length to check beforehand.
    private static byte[] ReadBytes(string path)
    {
        using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        using MemoryStream bytes = new();
        byte[] piece = new byte[1 << 16];
        for (int count; (count = file.Read(piece)) > 0; bytes.Write(piece, 0, count))
        {
            if (Math.Max(bytes.Length, file.CanSeek ? file.Length : 0) > Limits.FileBytes)
            {
                throw new InputException($"'{path}' is larger than the limit of {Limits.FileBytes / 1_000_000} MB.");
            }
        }

        return bytes.ToArray();
    }

    private static string Decode(string path, byte[] bytes)
    {
        Encoding withoutMark = bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => System.Text.Unicode.Utf8.IsValid(bytes)
                ? Encoding.UTF8
                : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
        using StreamReader reader = new(new MemoryStream(bytes), withoutMark, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd().TrimEnd('\0', '\u001a');
        return text.Contains('\0')
            ? throw new InputException($"'{path}' is not a text file. Save a spreadsheet as CSV.")
            : text;
    }
}
