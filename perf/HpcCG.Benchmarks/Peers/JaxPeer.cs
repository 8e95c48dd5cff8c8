using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using HpcCG.Benchmarks.Programs;

namespace HpcCG.Benchmarks.Peers;

/// <summary>JAX on one core in double precision, by a script that has each of the nine programs in its array style.</summary>
internal sealed class JaxPeer(string python)
{
    private static readonly string Script = Path.Combine(AppContext.BaseDirectory, "Peers", "programs.py");
    private static readonly JsonSerializerOptions Options = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <summary>The Python that HPCCG_PYTHON names, or else the system's, if it has JAX.</summary>
    public static JaxPeer? Find()
    {
        JaxPeer peer = new(Environment.GetEnvironmentVariable("HPCCG_PYTHON") ?? "python3");
        try
        {
            peer.Run(["-c", "import jax"], input: "");
            return peer;
        }
        catch (Exception exception)
            when (exception is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            Console.WriteLine(
                "Skipping JAX, which is not installed. Get it from conda-forge, and set HPCCG_PYTHON to its Python."
            );
            return null;
        }
    }

    /// <summary>The seconds of a value and gradient. The script fails unless both agree with ours.</summary>
    public double Time(string name, Case one)
    {
        double[] gradient = new double[one.Start.Length];
        double value = one.Objective.ValueAndGradient(one.Start, gradient);
        string input = JsonSerializer.Serialize(
            new
            {
                data = Plain(one.Objective),
                x = one.Start,
                value,
                gradient,
            },
            Options
        );
        return double.Parse(Run([Script, name], input), CultureInfo.InvariantCulture);
    }

    /// <summary>Numbers in nested lists, and the fields of anything else by their names in the source.</summary>
    private static object Plain(object data) =>
        data switch
        {
            double[,] grid => grid.Cast<double>().Chunk(grid.GetLength(1)),
            Array items => items.Cast<object>().Select(Plain),
            int or double => data,
            _ => data.GetType()
                .GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
                .ToDictionary(field => field.Name.Split('<', '>')[1], field => Plain(field.GetValue(data)!)),
        };

    private string Run(string[] arguments, string input)
    {
        ProcessStartInfo start = new(python, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException(errors.Result);
    }
}
