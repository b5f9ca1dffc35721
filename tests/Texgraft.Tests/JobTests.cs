using Texgraft.Layouts;
using Texgraft.Methods;

namespace Texgraft.Tests;

public sealed class JobTests
{
    [Fact]
    public void AStageIsRepeatedOnlyAfterWhatItReadChanges()
    {
        var (inner, outer) = (0, 0);
        var first = new Stage<string>(run => $"{inner++} {run.Get(JobOptions.Seed)}");
        var second = new Stage<string>(run => $"{outer++} {run.Get(first)} {run.Get(OutputOptions.Width)}");
        using Job job = JobOf(run => run.Get(second));
        (int, int) After(string key, int value)
        {
            job.SetNumber(key, value);
            job.Run();
            return (inner, outer);
        }

        Assert.Equal((1, 1), After("seed", 1));
        Assert.Equal((1, 1), After("seed", 1));
        Assert.Equal((1, 1), After("threads", 2));
        Assert.Equal((1, 2), After("width", 9));
        Assert.Equal((2, 3), After("seed", 2));
    }

    [Fact]
    public void AStageThatReadsADigestIsRepeatedOnlyIfThatChanges()
    {
        int made = 0;
        var parity = new Stage<string>(static run => $"{run.Get(JobOptions.Seed) % 2}");
        var reader = new Stage<string>(run => run.Digest(parity));
        var outer = new Stage<string>(run => $"{++made} {run.Get(reader)}");
        using Job job = JobOf(run => run.Report.Set("said", run.Get(outer)));
        string After(int seed)
        {
            job.SetNumber("seed", seed);
            job.Run();
            return job.Report.Text("said")!;
        }

        Assert.Equal(["1 1", "1 1", "2 0", "2 0"], [After(1), After(3), After(4), After(6)]);
    }

    [Fact]
    public void AKeptStageSaysItsWarningOnEveryRun()
    {
        var stage = new Stage<string>(static run =>
        {
            run.Report.Warn("Mind the gap.");
            return "";
        });
        using Job job = JobOf(run => run.Get(stage));
        job.Run();
        job.Run();
        Assert.Equal(["Mind the gap."], job.Report.Warnings);
    }

    [Fact]
    public void ItemsInOrderSeeWhatTheyWaitFor()
    {
        int[][] waits = [.. Enumerable.Range(0, 2000).Select(item => item < 7 ? [] : new[] { item - 7, item / 2 })];
        var done = new bool[waits.Length];
        using Job job = JobOf(run =>
            run.Workers.InOrder(waits, (item, _) => done[item] = waits[item].All(earlier => done[earlier])));
        job.SetNumber("threads", 4);
        job.Run();
        Assert.DoesNotContain(false, done);
    }

    [Fact]
    public void AFaultOnOneWorkerEndsThoseThatWaitForIt()
    {
        int[][] chain = [.. Enumerable.Range(0, 50).Select(item => item == 0 ? [] : new[] { item - 1 })];
        using Job job =
            JobOf(run => run.Workers.InOrder(chain, (item, _) => ArgumentOutOfRangeException.ThrowIfEqual(item, 20)));
        job.SetNumber("threads", 4);
        Assert.Throws<ArgumentOutOfRangeException>(job.Run);
    }

    private static Job JobOf(Action<Run> run) =>
        new(new Method("trial", "", "", [.. OptionSets.Basic, OutputOptions.Width, OutputOptions.Height], run)
        {
            Memory = static _ => new MemoryNeed(null, 0),
        });
}
