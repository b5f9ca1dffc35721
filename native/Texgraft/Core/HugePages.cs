using System.Runtime.InteropServices;

namespace Texgraft.Core;

/// <summary>
/// Asks Linux for huge pages under a large buffer, as NumPy does. Otherwise the first write to it faults once every
/// 4 KB, which can take ten times as long as the write itself.
/// </summary>
internal static unsafe class HugePages
{
    private const long Page = 2 << 20;

    /// <summary>MADV_HUGEPAGE.</summary>
    private const int Advice = 14;

    private static readonly nint Madvise = OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint found) ? found : 0;

    /// <summary>It is only advice, so a refusal does no harm. The memory must not move.</summary>
    public static void Advise(nint start, long bytes)
    {
        long first = (start + Page - 1) & -Page, end = (start + bytes) & -Page;
        if (Madvise != 0 && end > first)
        {
            ((delegate* unmanaged<nint, nuint, int, int>)Madvise)((nint)first, (nuint)(end - first), Advice);
        }
    }
}
