using System.Runtime.InteropServices;
using System.Text.Unicode;

namespace HpcCG.Samples;

internal readonly record struct Decay(double Amplitude, double Rate);

[Objective]
internal readonly partial struct DecayFit(double[] t, double[] y)
{
    public double Value(Decay p) =>
        t.Zip(y, (time, seen) => Math.Pow(p.Amplitude * Math.Exp(-p.Rate * time) - seen, 2)).Sum();
}

/// <summary>The functions that decay.h declares.</summary>
internal static unsafe class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "decay_fit")]
    public static int Fit(double* t, double* y, int count, Decay* parameters, Decay* errors, byte* message, int room)
    {
        // An exception that left this method would end the host's process.
        try
        {
            DecayFit objective = new([.. new Span<double>(t, count)], [.. new Span<double>(y, count)]);
            MinimizeResult<Decay> fit = Minimizer.Minimize(objective, *parameters);
            *parameters = fit.Parameters;
            if (!fit.Converged)
                return Say(1, fit.Message, message, room);

            Uncertainty uncertainty = Uncertainty.FromLeastSquares(fit, count);
            *errors = ParameterRecord.FromArray<Decay>(uncertainty.StandardErrors);
            return Say(0, uncertainty.Message, message, room);
        }
        catch (Exception exception)
        {
            return Say(2, exception.Message, message, room);
        }
    }

    /// <summary>Writes as much of the text as fits, in UTF-8 and with a zero after it.</summary>
    private static int Say(int code, string text, byte* message, int room)
    {
        if (room > 0)
        {
            Utf8.FromUtf16(text, new Span<byte>(message, room - 1), out _, out int written);
            message[written] = 0;
        }

        return code;
    }
}
