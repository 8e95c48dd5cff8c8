namespace HpcCG.Harness;

/// <summary>A name, file or setting is wrong. The message is written for the person who gave it.</summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
