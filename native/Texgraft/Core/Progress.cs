namespace Texgraft.Core;

/// <summary>How far a run has come, and the request to stop it. Safe to use from any thread.</summary>
public sealed class Progress
{
    private volatile bool cancelled;
    private volatile string stage = "Waiting";
    private volatile float fraction;
    private float from, to;
    private (float Start, float Length) part = (0, 1);

    public string Stage => stage;

    /// <summary>From 0 to 1; within a run it never falls.</summary>
    public float Fraction => fraction;

    /// <summary>Readies for another run. A cancel stands until this is called, so none is lost at the start.</summary>
    public void Reset() => (cancelled, fraction, stage) = (false, 0, "Waiting");

    public void Cancel() => cancelled = true;

    /// <summary>Enters a stage that spans the given part of the whole run.</summary>
    public void Begin(string name, float from, float to)
    {
        (stage, this.from, this.to) = (name, part.Start + from * part.Length, part.Start + to * part.Length);
        Advance(0);
    }

    /// <summary>Does work that counts its stages as if it were the whole run, within a part of the run.</summary>
    public T Within<T>(float start, float length, Func<T> work)
    {
        part = (start, length);
        try
        {
            return work();
        }
        finally
        {
            part = (0, 1);
        }
    }

    /// <summary>Notes the share of the stage that is done. Throws if the run was cancelled.</summary>
    public void Advance(float share)
    {
        ThrowIfCancelled();
        fraction = MathF.Max(fraction, from + (to - from) * MathF.Min(share, 1));
    }

    /// <summary>Any loop that can run for more than a few hundredths of a second calls this.</summary>
    public void ThrowIfCancelled()
    {
        if (cancelled)
        {
            throw new OperationCanceledException("The job was cancelled.");
        }
    }
}
