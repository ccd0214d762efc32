using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using CsCheck;

namespace ClusterEstimation.Tests.Methods.Estimators;

public class EstimatorSetTests
{
    private readonly ToyEstimator _mean = new("mean", (y, outputs) => outputs.Estimate(0, y.Average(), 1 / Math.Sqrt(y.Length)));
    private readonly ToyEstimator _first = new("first", (y, outputs) => outputs.Estimate(0, y[0], 1));

    [Fact]
    public void Each_estimator_has_its_known_spread_on_the_same_samples()
    {
        var result = Run(new ToyStudy(_mean, _first), "replications: 4000");
        Near.Simulated(0.2, result.Statistic("sd", "mu", "mean"));
        Near.Simulated(1, result.Statistic("sd", "mu", "first"));
        Near.Simulated(0.95, result.Statistic("coverage", "mu", "mean"));
        Assert.Equal(result.Statistic("sd", "mu", "first"), Run(new ToyStudy(_first), "replications: 4000").Statistic("sd"));
    }

    [Fact]
    public void The_size_of_a_batch_changes_no_number() => Gen.Select(Gen.Int[2, 30], Gen.Int[2, 1300]).ForAll(
        one =>
        {
            var (capacity, replications) = one;
            var settings = $"replications: {replications}, keep: 1000, miss_every: 7";
            var study = new ToyStudy(_mean, _first);
            var batched = Run(study, $"{settings}, capacity: {capacity}");
            Assert.Equal(replications, study.BatchSizes.Sum());
            Assert.Equal(Math.Min(Math.Min(capacity, 20), replications), study.BatchSizes.Max());

            var single = Run(study, $"{settings}, capacity: 1");
            Assert.Equal(single.Tables.SelectMany(table => table.Rows()), batched.Tables.SelectMany(table => table.Rows()));
        },
        cases: 20);

    [Fact]
    public void A_missing_sample_fails_every_estimator_whatever_they_wrote_for_it()
    {
        var result = Run(new ToyStudy(_mean, _first), "replications: 100, miss_every: 10");
        Assert.Equal(["mean no sample 10", "first no sample 10"], Failures(result));
        Near.Simulated(0, result.Statistic("mean", "mu", "mean"));
        Assert.InRange(result.Statistic("sd", "mu", "first").Value, 0.5, 1.5);
    }

    [Fact]
    public void An_estimator_fails_alone_and_cannot_write_anothers_numbers()
    {
        var failing = new ToyEstimator("failing", (_, outputs) => outputs.Fail("no convergence"));
        var silent = new ToyEstimator("silent", (_, _) => { });
        var result = Run(new ToyStudy(failing, _mean, silent), "replications: 30");
        Assert.Equal(["failing no convergence 30", "silent a number was not finite 30"], Failures(result));
        Assert.Equal(0, result.Statistic("failure_rate", "mu", "mean").Value);

        var trespassing = new ToyEstimator("trespassing", (_, outputs) => outputs.Estimate(1, 0));
        Assert.Throws<IndexOutOfRangeException>(() => Run(new ToyStudy(trespassing, _mean), "replications: 30"));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(1030)]
    public void A_flag_is_counted_but_is_no_failure(int replications)
    {
        var flagging = new ToyEstimator("flagging", (y, outputs) =>
        {
            outputs.Estimate(0, y[0], 1);
            outputs.Flag("on a bound");
        });
        var result = Run(new ToyStudy(flagging), $"replications: {replications}, keep: 1000");
        Assert.Equal([$"flagging on a bound, estimates kept {replications}"], Failures(result));
        Assert.Contains("some were flagged", result.Warnings.Single(warning => warning.Code == "failed-replications").Message);
        Assert.Equal(0, result.Statistic("failure_rate").Value);
    }

    [Fact]
    public void A_flag_hides_no_failure()
    {
        var failing = new ToyEstimator("failing", (_, outputs) =>
        {
            outputs.Flag("low");
            outputs.Fail("too low");
            outputs.Fail("a later cause");
        });
        var silent = new ToyEstimator("silent", (_, outputs) => outputs.Flag("low"));
        var result = Run(new ToyStudy(failing, silent), "replications: 30");
        Assert.Equal(["failing too low 30", "silent a number was not finite 30"], Failures(result));
    }

    [Fact]
    public void A_replay_gives_the_sample_that_the_estimators_saw()
    {
        var study = new ToyStudy(_mean, _first);
        var replay = Replay.Run(Job(study, "replications: 30").Designs[0], number: 12, default);
        var sample = replay.Table("sample").Numbers("y");
        Assert.Equal([sample.Average(), sample[0]], replay.Table("estimates").Numbers("estimate"));
        Assert.Equal((0, 0), (study.SamplersOpen, _mean.KernelsOpen));
    }

    [Theory]
    [InlineData("replications: 50")]
    [InlineData("replications: 50, vary: {sample_size: [5, 10, 20]}")]
    public void Kernels_are_disposed_however_a_unit_ends(string settings)
    {
        using var stop = new CancellationTokenSource();
        (ToyEstimator Last, Type? Error)[] endings =
        [
            (_first, null),
            (new("throws", (_, _) => throw new JobFailedException("No.")), typeof(JobFailedException)),
            (new("unborn", (_, _) => { }) { CanStart = false }, typeof(InvalidOperationException)),
            (new("stuck", (_, _) => { }) { CanStop = false }, typeof(IOException)),
            (new("cancels", (_, _) => stop.Cancel()), typeof(OperationCanceledException)),
        ];
        foreach (var (last, error) in endings)
        {
            var study = new ToyStudy(_mean, last);
            Assert.Equal(error, Record.Exception(() => Job(study, settings).RunInline(stop.Token))?.GetType());
            Assert.Equal((0, 0, 0), (study.SamplersOpen, _mean.KernelsOpen, last.KernelsOpen));
        }
    }

    [Fact]
    public void Two_estimators_cannot_have_one_name() => Assert.Throws<ArgumentException>(() => new ToyStudy(_mean, _mean));

    private static Job Job(ToyStudy study, string settings) =>
        SeriesReader.Parse($"{{method: test.toy, {settings}}}", "job.yaml", [], new MethodCatalogue(study)).Job;

    private static Result Run(ToyStudy study, string settings) => Job(study, settings).RunInline();

    private static IEnumerable<string> Failures(Result result) =>
        result.Table("failures").Rows().Select(row => string.Join(' ', row.Take(3)));
}
