namespace Texgraft.Core;

/// <summary>Input that the engine will not work on. The message is a sentence that says what to change.</summary>
public sealed class RefusalException(string message) : Exception(message);
