using HpcCG.Samples;

namespace HpcCG.Tests.Support;

/// <summary>A test on public data sets, which are not in the repository.</summary>
public sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute() => Skip = RealData.Folder is null ? "HPCCG_DATA does not name a data folder." : null;
}

public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Chromium is null ? "There is no Chromium on the path." : null;

    public static string Chromium { get; } = Programs.Find("chromium", "chromium-browser", "google-chrome");
}

public sealed class LatexFactAttribute : FactAttribute
{
    public LatexFactAttribute()
    {
        bool hasPackages =
            Programs.Find("kpsewhich") is { } finder
            && Programs.Run(finder, ["pgfplots.sty", "booktabs.sty"]).Code == 0;
        Skip = hasPackages ? null : "There is no pdflatex with pgfplots and booktabs on the path.";
    }
}

/// <summary>Tests that others would disturb, by taking the worker threads or by starting a collection while bytes are counted.</summary>
[CollectionDefinition(Name, DisableParallelization = true)]
public sealed class Alone
{
    public const string Name = nameof(Alone);
}

/// <summary>A folder that is deleted after the test.</summary>
public sealed class Scratch : IDisposable
{
    private readonly string root = Directory.CreateTempSubdirectory("hpccg").FullName;

    public string this[string name] => Path.Combine(root, name);

    public string Write(string name, string text, System.Text.Encoding encoding = null)
    {
        File.WriteAllText(this[name], text, encoding ?? new System.Text.UTF8Encoding(false));
        return this[name];
    }

    public void Dispose() => Directory.Delete(root, recursive: true);
}
