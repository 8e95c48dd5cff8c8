using System.CommandLine;
using HpcCG.Cli;
using HpcCG.Cli.Timing;
using HpcCG.Harness;

RootCommand root = new("hpccg: minimise test problems, benchmark conjugate-gradient formulas, and report the results.")
{
    ListCommand.Create(),
    SolveCommand.Create(),
    ProblemCommands.Evaluate(),
    ProblemCommands.Export(),
    BenchCommands.Bench(),
    TimeCommand.Create(),
    BenchCommands.Reproduce(),
    BenchCommands.Report(),
};

ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0)
{
    string command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
    return Fail(
        $"{string.Join('\n', parsed.Errors.Select(error => error.Message))}\nSee 'hpccg {command}--help'.",
        ExitCode.BadInput
    );
}

try
{
    return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
}
catch (OperationCanceledException)
{
    return Fail("Interrupted. The finished runs are saved, and the same command resumes.", ExitCode.NotConverged);
}
catch (OutOfMemoryException)
{
    return Fail(
        "There is not enough memory. Use a smaller n, or a method that keeps fewer vectors.",
        ExitCode.BadInput
    );
}
catch (Exception exception)
    when (exception is InputException or IOException or UnauthorizedAccessException or ArgumentException)
{
    return Fail(Flags.InPlaceOfProperties(exception.Message), ExitCode.BadInput);
}

static int Fail(string message, int code)
{
    Console.Error.WriteLine(message);
    return code;
}
