using Texgraft.Bark;
using Texgraft.Multiseed;
using Texgraft.Realtime;

namespace Texgraft.Methods;

internal static class PaperMethods
{
    public static readonly Method[] All = [MultiseedMethod.Method, RealtimeMethod.Method, BarkMethod.Method];
}
