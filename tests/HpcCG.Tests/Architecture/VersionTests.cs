namespace HpcCG.Tests.Architecture;

/// <summary>Gives the build's own settings a history of tags, in a repository of their own.</summary>
public sealed class VersionTests : IDisposable
{
    private readonly Scratch scratch = new();

    public VersionTests()
    {
        foreach (
            string name in (string[])
                ["Directory.Build.props", "Directory.Build.targets", "Directory.Packages.props", "global.json"]
        )
        {
            File.Copy(Repository.PathOf(name), scratch[name]);
        }

        scratch.Write(
            "package.csproj",
            """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><IsPackable>true</IsPackable></PropertyGroup></Project>"""
        );
        Run("git", "init", "-q");
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>The steps stand in NuGet's order of versions. An empty tag is a commit without one.</summary>
    [LongTheory]
    [InlineData("")]
    [InlineData("v")]
    public void Versions_only_rise(string prefix)
    {
        (string Tag, string Version)[] history =
        [
            ("", "0.2.0"),
            ("", "0.2.1"),
            ("1.0.0-rc.2", "1.0.0-rc.2"),
            ("", "1.0.0-rc.2.1"),
            ("1.0.0", "1.0.0"),
            ("", "1.0.0.1"),
            ("1.0.1", "1.0.1"),
        ];
        foreach ((string tag, string version) in history)
        {
            Run(
                "git",
                "-c",
                "user.name=Test",
                "-c",
                "user.email=test@example.com",
                "commit",
                "-q",
                "--allow-empty",
                "-m",
                "Step"
            );
            if (tag != "")
            {
                Run("git", "tag", prefix + tag);
            }

            Assert.Equal(version, Ask("PackageVersion"));
        }
    }

    [LongTheory]
    [InlineData("0.0.0-c3", "0.2.0.0")]
    [InlineData("1.4.2", "1.4.0.0")]
    public void An_override_is_kept_and_still_serves_libraries_built_against_a_release(string version, string assembly)
    {
        Assert.Equal(version, Ask("PackageVersion", $"-p:MinVerVersionOverride={version}"));
        Assert.Equal(assembly, Ask("AssemblyVersion", $"-p:MinVerVersionOverride={version}"));
    }

    private string Ask(string property, params string[] settings) =>
        Run("dotnet", ["msbuild", "-restore", "-t:MinVer", $"-getProperty:{property}", "-nodeReuse:false", .. settings])
            .Trim();

    private string Run(string program, params string[] arguments)
    {
        (int code, string output, string error) = Programs.Run(program, arguments, folder: scratch[""]);
        Assert.True(code == 0, output + error);
        return output;
    }
}
