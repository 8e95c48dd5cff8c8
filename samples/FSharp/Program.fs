open HpcCG

type Decay = { Amplitude: float; Rate: float }

let t = [| 0.0; 1.0; 2.0; 3.0; 4.0 |]
let y = [| 5.1; 3.0; 1.8; 1.1; 0.7 |]

// Residuals by delegate, over an F# record.
let residuals =
    ResidualFunction<Decay>(fun p r ->
        for i in 0 .. t.Length - 1 do
            r[i] <- p.Amplitude * exp (-p.Rate * t[i]) - y[i])

let fit = Minimizer.MinimizeResiduals(residuals, { Amplitude = 1.0; Rate = 1.0 }, t.Length)
printfn "%O" (Uncertainty.FromLeastSquares(fit, t.Length).Interval "Rate")

// Any function of an array, with a gradient by differences.
let x = [| 1.0; 1.0 |]
let squares (p: float[]) = Array.map2 (fun t y -> (p[0] * exp (-p[1] * t) - y) ** 2.0) t y |> Array.sum
Minimizer.Minimize(FiniteDifferences(fun p -> squares (p.ToArray())), System.Span x) |> ignore
printfn "%.3f by differences" x[1]

// An objective from a C# project, with its generated gradient.
let generated = Minimizer.Minimize<Model.Decay>(Model.DecayFit(t, y), Model.Decay(1.0, 1.0))
printfn "%.3f by the generator" generated.Parameters.Rate
