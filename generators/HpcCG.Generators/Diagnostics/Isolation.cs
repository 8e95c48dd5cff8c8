using System.Runtime.ExceptionServices;

namespace HpcCG.Generators.Diagnostics;

/// <summary>Runs a stage so that no declaration can take the compiler down with it.</summary>
internal static class Isolation
{
    // The stages recurse over expressions, which may be as deep as the limits allow. Untouched pages cost nothing.
    private const int StackBytes = 256 << 20;

    private const int PollMilliseconds = 20;

    public static T Run<T>(Func<T> stage, Func<Finding[], T> refused, CancellationToken cancellation)
    {
        T result = default!;
        Exception? failure = null;
        Thread thread = new(
            () =>
            {
                try
                {
                    result = stage();
                }
                catch (Exception exception)
                {
                    failure = exception;
                }
            },
            StackBytes
        );
        thread.IsBackground = true;
        thread.Start();

        // A stage looks at the token only now and then, and an editor should not wait for that.
        while (!thread.Join(PollMilliseconds))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        if (failure is OperationCanceledException)
        {
            ExceptionDispatchInfo.Capture(failure).Throw();
        }

        return failure switch
        {
            null => result,
            RefusalException refusal => refused(refusal.Findings),
            _ => refused([
                new Finding(
                    Descriptors.InternalFault,
                    null,
                    string.Join(" ", failure.ToString().Split('\n').Take(6).Select(line => line.Trim()))
                ),
            ]),
        };
    }
}
