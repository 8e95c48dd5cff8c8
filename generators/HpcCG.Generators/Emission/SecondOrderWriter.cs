using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the Hessian and its product with a vector. They run seldom, so each is one method on one thread.</summary>
internal sealed class SecondOrderWriter(Graph graph, CodeWriter code)
{
    private const string WholeHessian = "The whole Hessian, as entries and as outer products of rows.";
    private const string Parameters = "<TMode>(Hpc::Pass pass, Hpc::HessianSink hessian)";

    private ScalarWriter scalars = null!;

    public void Write(SecondOrderPlan plan)
    {
        if (plan.Product is { } product)
        {
            WriteMethod(
                "The Hessian times d, added to the gradient.",
                "public void HessianProduct<TMode>(Hpc::Pass pass)",
                () => WriteProduct(product, plan.HiddenTies!)
            );
        }

        if (plan.Residuals.Roots is { } residuals)
        {
            WriteMethod(
                "The Gauss-Newton matrix times d, added to the gradient; the size of the squares; and how many terms are none.",
                "public void GaussNewtonProduct<TMode>(Hpc::Pass pass, out double HpcCG_squares, out double HpcCG_others)",
                () =>
                    WriteScalarLoops(
                        residuals,
                        () =>
                            code.Line(
                                $"(HpcCG_squares, HpcCG_others) = ({scalars.Text(residuals[0])}, {scalars.Text(residuals[1])});"
                            )
                    )
            );
        }

        if (plan.Entries is { HasResidualTerms: true })
        {
            WriteBothForms(plan.Entries.Scope);
        }
        else if (plan.Entries is { } entries)
        {
            WriteMethod(WholeHessian, $"public void HessianEntries{Parameters}", () => WriteScope(entries.Scope));
        }
    }

    private void WriteProduct(Node[] product, Node ties) =>
        WriteScalarLoops(
            ties.IsZero ? product : [.. product, ties],
            () =>
            {
                if (!ties.IsZero)
                {
                    code.Line($"pass.NoteTies({scalars.Text(ties)});");
                }
            }
        );

    private void WriteScalarLoops(Node[] roots, Action finish) =>
        scalars.Scope(
            roots,
            () =>
            {
                new LoopWriter(scalars, width: null).Prepare(roots);
                finish();
            }
        );

    /// <summary>The residuals' curvature is most of the work, so the Gauss-Newton matrix has a method without it.</summary>
    private void WriteBothForms(HessianScope whole)
    {
        WriteMethod(
            WholeHessian,
            $"public void HessianEntries{Parameters}",
            () =>
            {
                code.Block("if (hessian.ResidualShare > 0)", () => code.Line("ExactEntries<TMode>(pass, hessian);"));
                code.Else(() => code.Line("GaussNewtonEntries<TMode>(pass, hessian);"));
            }
        );
        WriteMethod(
            "With the curvature of the residuals.",
            $"private void ExactEntries{Parameters}",
            () => WriteScope(WithResidualShare(whole, graph.One))
        );
        WriteMethod(
            "The same entries in the same order, without it.",
            $"private void GaussNewtonEntries{Parameters}",
            () => WriteScope(WithResidualShare(whole, graph.Zero))
        );
    }

    private HessianScope WithResidualShare(HessianScope whole, Node share) =>
        whole.RewriteEntries(HessianSplitter.WithResidualShare(graph, share));

    private void WriteMethod(string purpose, string signature, Action body)
    {
        scalars = new ScalarWriter(graph, code, Dialect.Kernel) { MayBeOnLine = false };
        (string, string)[] locals =
        [
            .. KernelWriter.SharedLocals,
            (ScalarWriter.Gradient, $"var {ScalarWriter.Gradient} = pass.Gradient;"),
        ];
        code.Line();
        code.Line($"// {purpose}");
        code.Line(KernelWriter.Optimized);
        code.Method(
            $"{signature} {KernelWriter.ModeConstraint}",
            () =>
                code.WithLocals(
                    locals,
                    () =>
                    {
                        body();
                        if (scalars.RowTableCount > 0)
                        {
                            code.Line($"{ScalarWriter.RowTables}.Return();");
                        }
                    }
                )
        );
    }

    private void WriteScope(HessianScope scope) =>
        Compute(
            Needs(scope),
            () =>
            {
                foreach (HessianEntry entry in scope.Entries)
                {
                    code.Line(
                        $"hessian.Add({scalars.Text(entry.Row)}, {scalars.Text(entry.Column)}, {scalars.Text(entry.Value)});"
                    );
                }

                foreach (OuterProduct product in scope.Products)
                {
                    WriteRow(product.Gradient);
                    code.Line($"hessian.EndRow({scalars.Text(product.Weight)});");
                }

                foreach (HessianScope inner in scope.Inner.Where(inner => !inner.IsEmpty))
                {
                    WriteInnerScope(inner);
                }
            }
        );

    /// <summary>An outer product whose rows can run in the lanes gets a loop of its own.</summary>
    private void WriteInnerScope(HessianScope scope)
    {
        Node loop = scope.Loop!;
        HessianScope rest = scope;
        foreach (OuterProduct product in scope.Products)
        {
            if (JacobianPlan.Of(graph, loop, product) is { } plan)
            {
                HessianScope alone = scope.Only(product);
                WriteLoop(loop, Needs(alone), () => WriteScope(alone), done: WriteJacobian(plan));
                rest = rest.Without(product);
            }
        }

        if (!rest.IsEmpty)
        {
            WriteLoop(loop, Needs(rest), () => WriteScope(rest));
        }
    }

    /// <summary>Returns the name of the range of rows that it covers, which is empty unless the matrix is dense.</summary>
    private string WriteJacobian(VectorPlan plan)
    {
        string done = scalars.Local("done", "new Hpc::Interior(0, 0)");
        Node[] invariants = [.. plan.Group.Invariants, .. plan.Invariants];
        code.Block(
            "if (hessian.TakesRowsInLanes)",
            () => Compute(invariants, () => code.Line($"{done} = {WriteRowsInLanes(plan)};"))
        );
        return done;
    }

    private string WriteRowsInLanes(VectorPlan plan)
    {
        foreach (Node invariant in plan.Group.Invariants)
        {
            scalars.Define(invariant);
        }

        string lanes = scalars.Local(
            "jacobian",
            $"{ScalarWriter.RowTables}.ReserveAdjoints<{Width.Portable.Type}>({scalars.NewRowTable()}, x.Length + 1)"
        );
        VectorLoopWriter writer = new(scalars, plan, Width.Portable, Fusion.None)
        {
            Jacobian = (lanes, $"hessian.EndRows({lanes});"),
        };
        return writer.Write([], isChunked: false);
    }

    private void WriteRow(Pullback gradient)
    {
        foreach ((Node index, Node derivative) in gradient.ByIndex(graph))
        {
            code.Line($"hessian.AddToRow({scalars.Text(index)}, {scalars.Text(derivative)});");
        }

        foreach ((Node sum, _, Pullback term) in gradient.Loops)
        {
            WriteLoop(sum, Needs(term), () => Compute(Needs(term), () => WriteRow(term)));
        }
    }

    private void Compute(Node[] roots, Action use) =>
        scalars.Scope(
            roots,
            () =>
            {
                new LoopWriter(scalars, Width.Portable).Prepare(roots);
                use();
            }
        );

    private void WriteLoop(Node loop, Node[] inside, Action body, string? done = null)
    {
        foreach (Node invariant in NeedsBefore(loop, inside))
        {
            scalars.Define(invariant);
        }

        string i = scalars.CounterName(loop.Level);
        string first = done is null ? scalars.Text(loop[0]) : $"{done}.Skip({scalars.Text(loop[0])})";
        string step = done is null ? $"{i}++" : $"{i} = {done}.Skip({i} + 1)";
        code.Block(
            $"for (int {i} = {first}; {i} < {scalars.Define(loop[1])}; {step})",
            () =>
                scalars.Branch(() =>
                {
                    scalars.Bind(graph.Index(loop.Level), i);
                    body();
                })
        );
    }

    private static List<Node> NeedsBefore(Node loop, Node[] inside) =>
        Walk.Invariants([loop[0], loop[1], .. inside], loop.Level);

    private Node[] Needs(HessianScope scope) =>
        [
            .. scope.Entries.SelectMany(entry => new[] { entry.Row, entry.Column, entry.Value }),
            .. scope.Products.SelectMany(product => Needs(product.Gradient).Append(product.Weight)),
            .. scope.Inner.Where(inner => !inner.IsEmpty).SelectMany(inner => NeedsBefore(inner.Loop!, Needs(inner))),
        ];

    private Node[] Needs(Pullback gradient) =>
        [
            .. gradient.ByIndex(graph).SelectMany(leaf => new[] { leaf.Index, leaf.Derivative }),
            .. gradient.Loops.SelectMany(loop => NeedsBefore(loop.Sum, Needs(loop.Term))),
        ];
}
