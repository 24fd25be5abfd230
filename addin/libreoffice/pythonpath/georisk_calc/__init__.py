"""The extension's end of the pipe. It needs only Python 3.8 and UNO."""
