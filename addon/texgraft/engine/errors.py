"""The exceptions that callers catch."""


class Error(Exception):
    """Texgraft would not or could not do what was asked. The message says what to change."""


class Cancelled(Error):
    """The job was cancelled before it ended."""
