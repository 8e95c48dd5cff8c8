using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the property that tells the runtime what the generator has learnt of an objective.</summary>
internal sealed class ShapeWriter(
    CodeWriter code,
    ObjectivePlan plan,
    ObjectivePrograms programs,
    LagrangianPrograms? lagrangian
)
{
    /// <summary>It is inlined, so that each test of it in a pass is a constant.</summary>
    public void Write(TypeShell shell)
    {
        static string Flag(bool value) => value ? "true" : "false";
        string[] properties =
        [
            .. ShapeFlags(shell).Where(flag => flag.IsSet).Select(flag => $"{flag.Name} = true"),
            $"PowerOfSquares = {RealLiteral.Format(plan.SecondOrder.Residuals.Power)}",
            .. lagrangian is null ? [] : new[] { $"Lagrangian = {TraitsOf(lagrangian, shell)}" },
        ];
        code.Block(
            "public static Hpc::ObjectiveShape Shape",
            () =>
            {
                code.Line("[HpcCGCompile(HpcServices::MethodImplOptions.AggressiveInlining)]");
                code.Line(
                    $"get => new(isFused: {Flag(plan.IsFused)}, overwritesGradient: {Flag(plan.OverwritesGradient)}, degree: {plan.Degree ?? 0}, bands: {plan.Bands.Bands}, "
                        + $"blockSize: {plan.Bands.BlockSize}, hasFarCoupling: {Flag(plan.Bands.HasFarCoupling)}, "
                        + $"isVectorised: {Flag(plan.Form.IsComplete)}, faultsDependOnPoint: {Flag(plan.Form.FaultsDependOnPoint)})"
                );
                code.Line($"    {{ {string.Join(", ", properties)} }};");
            }
        );
    }

    private static string TraitsOf(LagrangianPrograms lagrangian, TypeShell shell) =>
        string.Join(
            " | ",
            lagrangian
                .Traits.Prepend((Name: "HasConstraints", IsSet: shell.ConstrainCall is not null))
                .Where(trait => trait.IsSet)
                .Select(trait => $"Hpc::LagrangianTraits.{trait.Name}")
        );

    private (string Name, bool IsSet)[] ShapeFlags(TypeShell shell)
    {
        HessianEntries? entries = plan.SecondOrder.Entries;
        Residuals? residuals = programs.Loops.Residuals;
        return
        [
            ("ListsItsData", plan.Data is not null),
            ("IsUnoptimised", shell.IsUnoptimised),
            ("RoundsToSingle", shell.RoundsToSingle),
            ("NeedsCheck", shell.NeedsCheck),
            ("WritesData", shell is { NeedsCheck: true, Written: not null }),
            ("MayReadWrittenData", shell is { NeedsCheck: true, Written.MayBeReadUnseen: true }),
            ("HasGaussNewtonProduct", programs.GaussNewtonProduct is not null),
            ("HasProduct", programs.Product is not null || programs.Loops.GivesProduct),
            ("HasCarefulProduct", programs.Loops.GivesProduct),
            ("HasJacobian", residuals is not null || programs.Loops.HasScores),
            ("HasWideJacobian", programs.Loops.IsJacobianWide),
            ("HasScalarGradient", programs.Loops.IsScalar),
            ("HasEntries", entries is not null),
            ("HasExactEntries", entries is { CanBeExact: true }),
            ("IsLeastSquares", entries is { IsLeastSquares: true } || residuals is { IsReweighted: false }),
            ("IsReweighted", entries is { IsReweighted: true } || residuals is { IsReweighted: true }),
            (
                "IsUnanchoredGraph",
                entries is { HasDiagonalLoop: false } && Walk.PointIndices(plan.Form.Value).Any(Walk.IsReadFromData)
            ),
            ("HasResidualTerms", entries is { HasResidualTerms: true }),
        ];
    }
}
