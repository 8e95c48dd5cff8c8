namespace HpcCG.Benchmarks.Programs;

/// <summary>An objective with scratch arrays, helpers or state, and the point at which it is measured.</summary>
internal sealed record Case(IObjective Objective, double[] Start)
{
    /// <summary>The programs that the loop form was designed on. The first five follow problems of GradBench and ADBench.</summary>
    public static (string Name, Func<Case> Make)[] Nine =>
        [
            ("mixture", Gmm.Make),
            ("hand", HandTracking.Make),
            ("k-means", KMeans.Make),
            ("soft-max", SoftMaximum.Make),
            ("cascade", Cascade.Make),
            ("kalman", Kalman.Make),
            ("process", GaussianProcess.Make),
            ("wave", WaveInversion.Make),
            ("spline", SplineFit.Make),
        ];

    /// <summary>Programs of neighbouring kinds, each written after the loop form and left as first written.</summary>
    public static (string Name, Func<Case> Make)[] FirstDozen =>
        [
            ("markov", HiddenMarkov.Make),
            ("network", DeepNetwork.Make),
            ("heat3d", Heat.Make),
            ("lu", LogDeterminant.Make),
            ("rnn", Recurrent.Make),
            ("tree", PairwiseTree.Make),
            ("orbits", Orbits.Make),
            ("tucker", Tucker.Make),
            ("sinkhorn", Sinkhorn.Make),
            ("warp", SoftWarping.Make),
            ("epidemic", Epidemic.Make),
            ("bezier", Bezier.Make),
        ];

    public static (string Name, Func<Case> Make)[] SecondDozen =>
        [
            ("riccati", Riccati.Make),
            ("implicit", ImplicitRod.Make),
            ("inner-cg", InnerSolve.Make),
            ("convnet", ConvolutionalNetwork.Make),
            ("attention", Attention.Make),
            ("chain", ChainField.Make),
            ("expm", MatrixExponential.Make),
            ("kepler", Kepler.Make),
            ("burgers", Burgers.Make),
            ("options", AmericanOptions.Make),
            ("varpro", VariableProjection.Make),
            ("seasons", HoltWinters.Make),
        ];

    public static (string Name, Func<Case> Make)[] ThirdDozen =>
        [
            ("lstm", LongShortMemory.Make),
            ("levinson", Toeplitz.Make),
            ("shallow", ShallowWater.Make),
            ("alignment", Alignment.Make),
            ("graph", MessagePassing.Make),
            ("flow", PlanarFlow.Make),
            ("fourier", PhaseRetrieval.Make),
            ("tensor", Polyadic.Make),
            ("histogram", Registration.Make),
            ("sweeps", Conductivity.Make),
            ("arm", ArmCalibration.Make),
            ("hazards", ProportionalHazards.Make),
        ];

    public static (string Name, Func<Case> Make)[] FourthDozen =>
        [
            ("grammar", InsideAlgorithm.Make),
            ("reaction", ReactionDiffusion.Make),
            ("embedding", Embedding.Make),
            ("wavelets", Wavelets.Make),
            ("pulses", PulseShaping.Make),
            ("rainfall", Reservoirs.Make),
            ("batchnorm", BatchNormalised.Make),
            ("rays", VolumeRendering.Make),
            ("bellman", ValueIteration.Make),
            ("walk", PageRank.Make),
            ("basis", OrthogonalBasis.Make),
            ("filter", FilterDesign.Make),
        ];

    /// <summary>The worst error of a slope along a random direction, at the best of several steps, over the gradient's norm.</summary>
    public double GradientError()
    {
        double[] gradient = new double[Start.Length];
        double worst = Math.Abs((Objective.ValueAndGradient(Start, gradient) / Objective.Value(Start)) - 1);
        double norm = Math.Sqrt(gradient.Sum(g => g * g));
        foreach (double[] direction in new Random(0).Rows(4, Start.Length))
        {
            double slope = gradient.Zip(direction, (g, d) => g * d).Sum();
            double At(double t) => Objective.Value([.. Start.Zip(direction, (x, d) => x + (t * d))]);
            double[] steps = [1e-4, 1e-5, 1e-6, 1e-7];
            worst = Math.Max(worst, steps.Min(h => Math.Abs(((At(h) - At(-h)) / (2 * h)) - slope)) / norm);
        }

        return worst;
    }
}
