namespace HpcCG.LinearAlgebra;

/// <summary>A grid whose variables run through the fields of a cell, then along X, Y and Z.</summary>
internal readonly record struct GridShape(int Fields, int X, int Y, int Z)
{
    private const int ShortestSide = 5;
    private const int MostFields = 4;

    public int Dimensions => Z > 1 ? 3 : 2;

    /// <summary>The grid on which nearly every entry joins neighbouring cells, if there is one.</summary>
    public static GridShape? Find(MatrixSurvey survey, int size)
    {
        for (int fields = 1; fields <= MostFields && survey.MayBeStencil; fields++)
        {
            int cells = size % fields == 0 ? size / fields : 0;
            for (int x = ShortestSide; x <= cells / ShortestSide; x++)
            {
                if (cells % x == 0 && FindWithRows(survey, size, new GridShape(fields, x, cells / x, 1)) is { } shape)
                {
                    return shape;
                }
            }
        }

        return null;
    }

    private static GridShape? FindWithRows(MatrixSurvey survey, int size, GridShape flat)
    {
        if (flat.Explains(survey, size))
        {
            return flat;
        }

        for (int y = ShortestSide; y <= flat.Y / ShortestSide; y++)
        {
            if (flat.Y % y == 0 && (flat with { Y = y, Z = flat.Y / y }) is var solid && solid.Explains(survey, size))
            {
                return solid;
            }
        }

        return null;
    }

    /// <summary>Each axis must join cells by itself. Offsets that few entries have are those of periodic edges.</summary>
    private bool Explains(MatrixSurvey survey, int size)
    {
        int commonest = 0;
        foreach ((_, int count) in survey.Offsets)
        {
            commonest = Math.Max(commonest, count);
        }

        int joinedAxes = 0;
        foreach ((int offset, int count) in survey.Offsets)
        {
            if (count >= Math.Min(commonest, size) / (3.0 * Fields) && count > 0)
            {
                if (AxesOf(offset) is not { } axes)
                {
                    return false;
                }

                joinedAxes |= int.IsPow2(axes) ? axes : 0;
            }
        }

        return joinedAxes == (1 << Dimensions) - 1;
    }

    /// <summary>A bit for each axis along which the offset moves by one cell, or null if it moves farther.</summary>
    private int? AxesOf(int offset)
    {
        for (int dz = 0; dz <= (Z > 1 ? 1 : 0); dz++)
        {
            for (int dy = -1; dy <= 1; dy++)
            {
                long rest = Math.Abs(offset - ((long)Fields * X * (dy + (Y * dz))));
                if (rest < 2 * Fields)
                {
                    return (rest >= Fields ? 1 : 0) | (dy != 0 ? 2 : 0) | (dz != 0 ? 4 : 0);
                }
            }
        }

        return null;
    }
}
