using System.Text.RegularExpressions;
using HpcCG.Harness.Input;
using HpcCG.Harness.Naming;

namespace HpcCG.Harness.Benching;

/// <summary>A method in a comparison, with any settings of its own, as in <c>fr@search=armijo:rho=0.5@restart=powell@label=FR</c>.</summary>
internal sealed partial class Contender
{
    private static readonly string[] Keys = ["search", "restart", "first-step", "preconditioner", "label"];

    private readonly double? relativeTolerance;

    private Contender(string text, Registry registry, SolveSettings shared, CancellationToken cancellation)
    {
        (string method, Dictionary<string, string> own) = Split(text, registry);
        Method = registry.Method(method);
        Label = (own.GetValueOrDefault("label") ?? text).ReplaceLineEndings(" ");
        relativeTolerance = shared.RelativeTolerance;
        SolveSettings settings = shared with
        {
            LineSearch = own.GetValueOrDefault("search") ?? shared.LineSearch,
            Restart = own.GetValueOrDefault("restart") ?? shared.Restart,
            FirstStep = own.GetValueOrDefault("first-step") ?? shared.FirstStep,
            Preconditioner = own.GetValueOrDefault("preconditioner") ?? shared.Preconditioner,
        };
        Options = settings.ToOptions(registry) with { CancellationToken = cancellation };

        // A label hides what it stands for, so that is part of what must not change.
        Fingerprint =
            $"{(own.ContainsKey("label") ? text : "")} {registry.FingerprintOf(Method)} {registry.FingerprintOf(Options.LineSearch)}".Trim();
    }

    public string Label { get; }

    public IMethod Method { get; }

    public MinimizeOptions Options { get; }

    public string Fingerprint { get; }

    /// <exception cref="InputException">A method or a setting is wrong, or two have the same label.</exception>
    public static Contender[] ParseAll(
        IEnumerable<string> texts,
        Registry registry,
        SolveSettings shared,
        CancellationToken cancellation
    )
    {
        Contender[] all =
        [
            .. texts
                .SelectMany(text => Expand(text.Trim(), registry))
                .Distinct()
                .Select(text => new Contender(text, registry, shared, cancellation)),
        ];
        foreach (Contender contender in all)
        {
            SingleSolve.CreateSolver(1, contender.Method, contender.Options);
        }

        return all.CountBy(contender => contender.Label).FirstOrDefault(count => count.Value > 1).Key is { } label
            ? throw new InputException($"Two methods have the label '{label}'.")
            : all;
    }

    /// <summary>The names of the methods that some texts use.</summary>
    public static IEnumerable<string> NamesIn(IEnumerable<string> texts, Registry registry) =>
        texts.Select(text => registry.Method(Split(Expand(text.Trim(), registry).First(), registry).Method).Name);

    /// <summary>Its options for one problem, with that problem's bounds, and any relative tolerance made absolute.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="start">The start.</param>
    /// <param name="bounds">Bounds to use in place of the problem's.</param>
    public MinimizeOptions OptionsFor(
        IProblem problem,
        double[] start,
        (double[]? Lower, double[]? Upper) bounds = default
    )
    {
        MinimizeOptions options = Posing.WithBounds(
            Options with
            {
                LowerBounds = bounds.Lower,
                UpperBounds = bounds.Upper,
            },
            problem,
            start.Length
        );
        if (relativeTolerance is not { } share)
        {
            return options;
        }

        // A solve of no steps leaves the point that a real one would begin from.
        double[] first = [.. start];
        MinimizeOptions none = options with { MaxIterations = 0, GradientTolerance = 0 };
        SingleSolve.Guard(
            problem.Info.Id,
            Method,
            start.Length,
            () => Minimizer.Minimize(SingleSolve.ObjectiveOf(problem), first, Method, none)
        );
        double tolerance = share * Posing.Measure(problem, first, options).GradientNorm;
        return options with
        {
            GradientTolerance = Math.Max(double.IsFinite(tolerance) ? tolerance : 0, options.GradientTolerance ?? 0),
        };
    }

    /// <summary>One text for each value of a range. A label gets the value too, to tell them apart.</summary>
    private static IEnumerable<string> Expand(string text, Registry registry) =>
        registry.OwnMethods.Contains(text)
            ? [text]
            : Ranges
                .Choices(text)
                .Select(choice =>
                    choice.Values.Length == 0
                        ? choice.Text
                        : LabelPart().Replace(choice.Text, label => $"{label.Value} ({choice.Values})")
                );

    private static (string Method, Dictionary<string, string> Own) Split(string text, Registry registry)
    {
        string[] parts = registry.OwnMethods.Contains(text) ? [text] : text.Split('@', StringSplitOptions.TrimEntries);
        Dictionary<string, string> own = [];
        foreach (string part in parts.Skip(1))
        {
            if (part.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, [_, ..] value])
            {
                throw new InputException(
                    $"{parts[0]}: '@{part}' is not of the form @name=value, as in @restart=powell."
                );
            }

            key = key.ToLowerInvariant().Replace("line-search", "search");
            if (
                !own.TryAdd(
                    Keys.Contains(key) ? key : throw Spelling.Unknown("setting of a method called", key, Keys),
                    value
                )
            )
            {
                throw new InputException($"{parts[0]}: {key} is set twice.");
            }
        }

        return (parts[0], own);
    }

    [GeneratedRegex(@"@\s*label\s*=[^@]*", RegexOptions.IgnoreCase)]
    private static partial Regex LabelPart();
}
