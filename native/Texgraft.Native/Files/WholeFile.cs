namespace Texgraft.Native.Files;

/// <summary>Writes a file beside its target and renames it, so the target is never seen half written.</summary>
internal static class WholeFile
{
    /// <summary>The file that a path names, past any links.</summary>
    public static FileInfo Behind(string path)
    {
        var named = new FileInfo(path);
        return named.LinkTarget is null ? named : new FileInfo(named.ResolveLinkTarget(true)!.FullName);
    }

    public static void Write(string path, Action<Stream> write)
    {
        try
        {
            Replace(Behind(path).FullName, write);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = exception is DirectoryNotFoundException ? "Its folder does not exist." : exception.Message;
            throw new RefusalException($"'{path}' cannot be written. {cause}");
        }
    }

    private static void Replace(string target, Action<Stream> write)
    {
        string draft = Path.Join(Path.GetDirectoryName(target), $".texgraft-{Path.GetRandomFileName()}");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            }

            File.Move(draft, target, overwrite: true);
        }
        catch when (File.Exists(draft))
        {
            File.Delete(draft);
            throw;
        }
    }
}
