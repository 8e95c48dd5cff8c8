namespace HpcCG.Generators.Emission;

/// <summary>Writes the struct that carries a routine's arguments to the threads that run its parts.</summary>
internal static class PartWriter
{
    public static string TypeOf(string method) => method + "Part";

    public static void Write(CodeWriter code, string method, string[] types, IEnumerable<int> summed)
    {
        string[] fields = [.. types.Select((_, k) => $"input{k}")];
        IEnumerable<string> declarations = types
            .Select((type, k) => $"{type} {fields[k]}")
            .Prepend("HpcCGKernels kernels");
        code.Line();
        code.Block(
            $"private struct {TypeOf(method)} : Hpc::ILoopPart",
            () =>
            {
                code.Line($"public static readonly int[] Summed = {{ {string.Join(", ", summed)} }};");
                code.Line(string.Concat(declarations.Select(field => $"public {field}; ")).TrimEnd());
                code.Line(KernelWriter.Optimized);
                code.Line(
                    $"public bool Run(Hpc::Pass pass, Hpc::Buffers buffers) => kernels.{method}({string.Join(", ", ["pass", "buffers", .. fields])});"
                );
            }
        );
    }

    /// <summary>The expression that makes one.</summary>
    public static string New(string method, IEnumerable<string> arguments) =>
        $"new {TypeOf(method)} {{ {string.Join(", ", arguments.Select((argument, k) => $"input{k} = {argument}").Prepend("kernels = this"))} }}";
}
