"""LibreOffice Calc. Its own Python has no NumPy, so the extension in addin/ talks to this engine over a pipe."""
