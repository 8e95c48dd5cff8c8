using HpcCG.Harness;
using Spectre.Console;

namespace HpcCG.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int NotConverged = 1;
    public const int BadInput = 2;
}

/// <summary>Tables, progress and Ctrl-C.</summary>
internal static class Terminal
{
    private const int WidthOfAPipe = 200;
    private const int WidthForPercentages = 125;

    private static readonly HashSet<string> Warned = [];

    /// <summary>Gives each warning once.</summary>
    public static void Warn(params IEnumerable<string> warnings)
    {
        foreach (string warning in warnings.Where(Warned.Add))
        {
            Console.Error.WriteLine(Console.IsErrorRedirected ? $"Warning: {warning}" : Wrap($"Warning: {warning}"));
        }
    }

    /// <summary>A terminal would break the lines in the middle of words.</summary>
    private static string Wrap(string text)
    {
        int width = Console.WindowWidth - 1;
        int cut = width > 0 && text.Length > width ? text.LastIndexOf(' ', width) : -1;
        return cut > 0 ? $"{text[..cut]}\n{Wrap(text[(cut + 1)..])}" : text;
    }

    /// <summary>The first Ctrl-C asks for an orderly stop, and a second kills.</summary>
    public static CancellationToken Interruption()
    {
        CancellationTokenSource source = new();
        Console.CancelKeyPress += (_, press) =>
        {
            press.Cancel = !source.IsCancellationRequested;
            source.Cancel();
        };
        return source.Token;
    }

    public static void Show(ReportTable content)
    {
        AnsiConsole.Profile.Width =
            Console.IsOutputRedirected || AnsiConsole.Profile.Width <= 0 ? WidthOfAPipe : AnsiConsole.Profile.Width;
        int[] columns =
        [
            .. Enumerable
                .Range(0, content.Headings.Count)
                .Where(k => content.Headings[k] != "%" || AnsiConsole.Profile.Width >= WidthForPercentages),
        ];

        // Text, and not markup, so that brackets in a name stay brackets.
        Table table = new Table().Border(TableBorder.Simple);
        table.AddColumns([
            .. columns.Select(k => new TableColumn(new Text(content.Headings[k]))
            {
                Alignment = content.IsNumeric(k) ? Justify.Right : Justify.Left,
            }),
        ]);
        foreach (var row in content.Rows)
        {
            table.AddRow(columns.Select(k => new Text(row[k])));
        }

        AnsiConsole.Write(new Text($"{content.Title}. {content.Caption}".Trim() + "\n"));
        AnsiConsole.Write(table);
    }

    /// <summary>A bar on a terminal, and a line for each tenth in a log. The work asks for a counter of each kind of thing that it does.</summary>
    public static T WithProgress<T>(Func<Func<string, Action<int, int>>, T> work)
    {
        if (Console.IsOutputRedirected)
        {
            return work(LoggedCounter);
        }

        return AnsiConsole
            .Progress()
            .AutoClear(true)
            .Start(context =>
            {
                ProgressTask task = context.AddTask("Starting");
                return work(things =>
                    (done, all) =>
                        (task.MaxValue, task.Value, task.Description) = (all, done, $"{done} of {all} {things}")
                );
            });
    }

    private static Action<int, int> LoggedCounter(string things)
    {
        int shown = -1;
        return (done, all) =>
        {
            if (shown != (shown = 10 * done / all))
            {
                Console.Error.WriteLine($"{done} of {all} {things}");
            }
        };
    }
}
