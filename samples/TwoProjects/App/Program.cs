using HpcCG;
using Model;

double[] t = [0, 1, 2, 3, 4];
double[] y = [5.1, 3.0, 1.8, 1.1, 0.7];

// The model's project has the objective, and so the generated gradient.
MinimizeResult<Decay> fit = Minimizer.Minimize(new DecayFit(t, y), new Decay(1, 1));
Console.WriteLine($"{fit.Parameters.Rate:F3} by the generator");

// Where that project cannot be changed, a delegate calls the model as it is.
fit = Minimizer.MinimizeResiduals(
    (p, r) =>
    {
        for (int i = 0; i < t.Length; i++)
            r[i] = p.At(t[i]) - y[i];
    },
    new Decay(1, 1),
    residuals: t.Length
);
Console.WriteLine($"{fit.Parameters.Rate:F3} by differences");
