using System;

namespace HpcCG.Models;

/// <summary>
/// Where a model throws, the kernels hand the point to the user's own method. So the result there is the library's own, be it an
/// exception or a number that no formula gives.
/// </summary>
internal static class Domain
{
    public static void Require(bool holds)
    {
        if (!holds)
            throw new ArgumentException();
    }

    public static int Same(int a, int b)
    {
        Require(a == b);
        return a;
    }

    public static void Inside(int index, int length) => Require(index >= 0 && index < length);

    public static int NotEmpty(int length)
    {
        Require(length > 0);
        return length;
    }
}
