using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Running;
using HpcCG.Benchmarks.Surveys;

OrderedDictionary<string, Action<string[]>> surveys = new()
{
    ["applications"] = ApplicationSurvey.Run,
    ["gradients"] = ApplicationSurvey.RunGradients,
    ["larger"] = ApplicationSurvey.RunLarger,
    ["programs"] = _ => ProgramSurvey.Run(),
    ["neighbours"] = _ => ProgramSurvey.RunNeighbours(),
    ["spellings"] = _ => ProgramSurvey.RunSpellings(),
    ["specialists"] = _ => SpecialistSurvey.Run(),
    ["vision"] = VisionSurvey.Run,
    ["grids"] = _ => SpecialistSurvey.RunGrids(),
    ["peers"] = PeerSurvey.Run,
    ["cutest"] = CutestSurvey.Run,
    ["constrained"] = ConstraintSurvey.RunSmall,
    ["sparse"] = ConstraintSurvey.RunLarge,
    ["horizons"] = _ => HorizonSurvey.Run(),
    ["first-tick"] = FirstTickSurvey.Run,
    ["counts"] = _ => CountSurvey.Run(),
    ["perturbed"] = _ => CountSurvey.RunPerturbed(),
    ["passes"] = _ => PassSurvey.Run(),
    ["formulas"] = _ => PassSurvey.RunFormulas(),
    ["memory"] = _ => MemorySurvey.RunStreams(),
    ["baselines"] = _ => MemorySurvey.RunCounts(),
    ["shapes"] = _ => ShapeSurvey.Run(),
    ["linq"] = _ => QuerySurvey.Run(),
    ["small"] = _ => SmallSurvey.Run(),
    ["batches"] = _ => BatchSurvey.Run(),
    ["equations"] = _ => EquationSurvey.Run(),
    ["builds"] = _ => BuildSurvey.Run(),
    ["threads"] = _ => ScalingSurvey.RunThreads(),
    ["huge"] = _ => ScalingSurvey.RunHuge(),
    ["ranks"] = RankSurvey.Run,
};

if (args is ["micro", .. var filters])
{
    // BenchmarkDotNet builds the whole catalogue again, which can outlast its default limit.
    IConfig config = ManualConfig.Create(DefaultConfig.Instance).WithBuildTimeout(TimeSpan.FromMinutes(10));
    BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(filters is [] ? ["--filter", "*"] : filters, config);
}
else if (args is [RankJobs.Command, var job])
{
    RankJobs.Run(job);
}
else if (args is [var name, .. var rest] && surveys.TryGetValue(name, out Action<string[]>? survey))
{
    survey(rest);
}
else
{
    Console.Error.WriteLine(
        $"Choose one of: {string.Join(", ", surveys.Keys)}; or micro, with any BenchmarkDotNet arguments."
    );
    return 2;
}

return 0;
