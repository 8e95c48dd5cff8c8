using StbImageWriteSharp;

namespace HpcCG.Harness.Reports;

/// <summary>Pictures to show side by side.</summary>
internal sealed record Gallery(string Title, IReadOnlyList<(string Caption, byte[] Png)> Pictures);

internal static class Png
{
    /// <exception cref="InputException">The pixels do not fill whole rows.</exception>
    public static byte[] Encode(GreyImage image)
    {
        (int width, int count) = (image.Width, image.Pixels.Count);
        if (width <= 0 || count == 0 || count % width != 0)
        {
            throw new InputException($"An image of {count} pixels cannot have rows of {width}.");
        }

        using MemoryStream stream = new();
        byte[] levels = [.. image.Pixels.Select(level => byte.CreateSaturating(Math.Round(level)))];
        new ImageWriter().WritePng(levels, width, count / width, ColorComponents.Grey, stream);
        return stream.ToArray();
    }
}
