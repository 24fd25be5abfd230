"""Starts the engine in the Python where GeoRisk XL is installed, and answers its questions."""

from __future__ import annotations

import json
import os
import subprocess
from pathlib import Path
from typing import Any

from georisk_calc.document import Document
from georisk_calc.drawing import draw_page
from georisk_calc.pipe import Pipe

BINDING = json.loads(Path(__file__).with_name("binding.json").read_text(encoding="utf-8"))


class EngineLost(Exception):
    def __init__(self) -> None:
        super().__init__(
            f"GeoRisk XL did not answer from {BINDING['python']}. Run georisk-xl doctor in a terminal for the remedy."
        )


class Engine:
    """Calc holds one lock while it calculates or runs a command, so calls never overlap."""

    def __init__(self) -> None:
        self._documents: dict[str, Document] = {}
        self._pipe: Pipe | None = None
        self._process: subprocess.Popen[bytes] | None = None

    def document(self, model: Any) -> str:
        """The name by which the engine asks about a document."""
        key = str(model.RuntimeUID)
        if key not in self._documents:
            self._documents[key] = Document(model)
        return key

    def call(self, name: str, *args: Any) -> Any:
        try:
            if self._pipe is None or self._process is None or self._process.poll() is not None:
                self._pipe = self._start()
            return self._pipe.call(name, *args)
        except (OSError, EOFError):
            self._pipe = None
            raise EngineLost from None

    def _start(self) -> Pipe:
        # LibreOffice points these at its own Python and libraries.
        environment = {
            key: value
            for key, value in os.environ.items()
            if not key.startswith(("PYTHON", "LD_LIBRARY_PATH"))
        }
        process = self._process = subprocess.Popen(
            [BINDING["python"], "-I", "-m", "georisk_xl.hosts.libreoffice.engine"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert process.stdin and process.stdout
        return Pipe(
            process.stdout,
            process.stdin,
            {
                "document": lambda key, what, *args: getattr(self._documents[key], what)(*args),
                "draw": lambda key, page: draw_page(self._documents[key], page),
            },
        )


ENGINE = Engine()
