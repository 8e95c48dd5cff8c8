using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Tests.Architecture;

/// <summary>The order is read from the diagrams of the manual, so that the two cannot part.</summary>
public partial class LayerTests
{
    [Theory]
    [InlineData("src/HpcCG", "docs/runtime.md")]
    [InlineData("generators/HpcCG.Generators", "docs/generator.md")]
    public void A_folder_uses_only_the_folders_below_it(string project, string page)
    {
        string root = Repository.PathOf(project);
        Dictionary<string, int> rows = Rows(project, page);

        // A folder that the diagram leaves out counts as part of its parent.
        string FolderOf(SyntaxTree tree) =>
            Path.GetRelativePath(root, tree.FilePath).Split(Path.DirectorySeparatorChar) switch
            {
                [var group, var folder, var inner, _, ..] when rows.ContainsKey($"{group}/{folder}/{inner}") =>
                    $"{group}/{folder}/{inner}",
                [var group, var folder, _, ..] when rows.ContainsKey($"{group}/{folder}") => $"{group}/{folder}",
                [var folder, _, ..] => folder,
                _ => "(top)",
            };
        SyntaxTree[] trees =
        [
            .. Directory
                .GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path))
                .Where(tree => FolderOf(tree) is not ("bin" or "obj")),
        ];
        CSharpCompilation compilation = Compiler.Create("", usings: "").AddSyntaxTrees(trees);

        bool IsForbidden(string user, string used) => user != used && rows[used] <= rows[user];

        // Binding a name is slow, so only those that could break the order are bound.
        ILookup<string, string> foldersOfType = trees
            .SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<BaseTypeDeclarationSyntax>())
            .ToLookup(type => type.Identifier.Text, type => FolderOf(type.SyntaxTree));
        HashSet<string> delegates =
        [
            .. trees
                .SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<DelegateDeclarationSyntax>())
                .Select(type => type.Identifier.Text),
        ];
        bool MayBreakOrder(SimpleNameSyntax name) =>
            delegates.Contains(name.Identifier.Text)
            || foldersOfType[name.Identifier.Text].Any(folder => IsForbidden(FolderOf(name.SyntaxTree), folder));

        string[] violations =
        [
            .. from tree in trees
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            where MayBreakOrder(name)
            let used = model.GetSymbolInfo(name).Symbol as INamedTypeSymbol
            let source = used?.Locations.FirstOrDefault()?.SourceTree
            where source is not null && IsForbidden(FolderOf(tree), FolderOf(source))
            select $"{Path.GetRelativePath(root, tree.FilePath)} uses {FolderOf(source)}/{used.Name}",
        ];

        Assert.Equal(trees.Select(FolderOf).Distinct().Order(), rows.Keys.Order());
        Assert.True(violations.Length == 0, string.Join("\n", violations.Distinct()));
    }

    /// <summary>The row of each folder, counted from the top.</summary>
    private static Dictionary<string, int> Rows(string project, string page)
    {
        string diagram = File.ReadAllText(Repository.PathOf(page)).Split($"```text\n{project}\n")[1].Split("```")[0];
        return diagram
            .Split('\n')
            .SelectMany((line, row) => Box().Matches(line).Select(box => (Folder: box.Groups[1].Value, Row: row)))
            .ToDictionary(place => place.Folder, place => place.Row);
    }

    [GeneratedRegex(@"\[ (\S+) \]")]
    private static partial Regex Box();
}
