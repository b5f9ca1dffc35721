namespace Texgraft.Methods;

internal static class PaperMethods
{
    public static readonly Method[] All = [Realtime.RealtimeMethod.Method, Multiseed.MultiseedMethod.Method];
}
