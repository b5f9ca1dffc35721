namespace Texgraft.Jobs;

/// <summary>
/// A method with its options, which can run again and again and keeps what it analysed. While it runs, other threads
/// may only read its progress and cancel it.
/// </summary>
public sealed class Job : IDisposable
{
    private readonly Method method;
    private readonly Settings settings;
    private readonly Run run;
    private readonly Stage<MemoryNeed> need;

    public Job(Method method)
    {
        this.method = method;
        settings = new Settings(method);
        run = new Run(settings, new Workers(Progress), Outputs);
        need = new(run => MemoryNeed.Of(method, run));
    }

    public Progress Progress { get; } = new();

    public Outputs Outputs { get; } = new();

    public Report Report => run.Whole;

    public void SetNumber(string key, double value) => settings.SetNumber(key, value);

    public void SetText(string key, string text) => settings.SetText(key, text);

    /// <summary>Refuses now what <see cref="SetArray"/> would refuse for its shape, before a copy is made.</summary>
    public void CheckShape(string address, Shape shape) => settings.CheckShape(address, shape);

    /// <summary>The job keeps <paramref name="array"/>, which must own its memory and never change.</summary>
    public void SetArray(string address, Raster array)
    {
        string key = Address.Parse(address).Key;
        if (Array.Find(method.Options, option => option.Key == key) is ArrayOption { Kind: ArrayKind.Image })
        {
            ImageLimits.CheckValues(address, array);
        }

        settings.SetArray(address, array);
    }

    /// <summary>Returns an option to its default, and drops every array given for it.</summary>
    public void Unset(string key) => settings.Unset(key);

    /// <summary>The bytes that a run would need at its peak, judged from sizes alone.</summary>
    public long EstimateMemory() => run.Get(need).Bytes;

    /// <summary>Runs on the calling thread and the job's workers. A run that fails leaves no outputs.</summary>
    /// <exception cref="RefusalException">The input cannot be worked on.</exception>
    /// <exception cref="OperationCanceledException">The job was cancelled.</exception>
    public void Run()
    {
        Outputs.Clear();
        Report.Clear();
        try
        {
            run.Get(need).Check();
            run.Workers.Use(run.Get(JobOptions.Threads));
            Progress.Begin("Starting", 0, 0);
            method.Run(run);
            Progress.Begin("Done", 1, 1);
            if (run.Workers.Forecast is { } forecast)
            {
                Report.Set("serial_share", forecast.SerialShare);
                Report.Set("forecast_gain", forecast.Gain);
            }
        }
        catch
        {
            Outputs.Clear();
            throw;
        }
    }

    public void Dispose()
    {
        run.Workers.Dispose();
        run.Forget();
        Outputs.Clear();
    }
}
