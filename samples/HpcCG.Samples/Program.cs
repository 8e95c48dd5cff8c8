using HpcCG.Samples;

try
{
    switch (args)
    {
        case ["denoise"] or ["denoise", _]:
            Denoising.Run(args.ElementAtOrDefault(1) ?? "denoised.pgm");
            return 0;
        case ["decays"] or ["decays", _]:
            DecayMap.Run(args.ElementAtOrDefault(1) ?? "decay-times.pgm");
            return 0;
        case ["fit"]:
            CurveFitting.Run();
            return 0;
        case ["logistic"]:
            LogisticRegression.Run();
            return 0;
        case ["springs"]:
            SpringMesh.Run();
            return 0;
        case ["arm"]:
            RobotArm.Run();
            return 0;
        case ["limb"]:
            InverseKinematics.Run();
            return 0;
        case ["portfolio"]:
            Portfolios.Run();
            return 0;
        case ["vehicle"]:
            Vehicle.Run();
            return 0;
        default:
            Console.Error.WriteLine(
                "Choose a sample: denoise [OUTPUT.pgm], decays [OUTPUT.pgm], fit, logistic, springs, arm, limb, portfolio or vehicle."
            );
            return 2;
    }
}
catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or InvalidDataException)
{
    Console.Error.WriteLine(exception.Message);
    return 2;
}
