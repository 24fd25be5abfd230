"""Calls in both directions, as lines of JSON. The extension holds a copy, so this needs only Python 3.8."""

from __future__ import annotations

import json
from typing import IO, Any, Callable, Mapping  # noqa: UP035


class RemoteError(Exception):
    """The other end raised an error."""


class Pipe:
    """Calls nest: to answer the engine, Calc may have to calculate another of our cells."""

    def __init__(
        self, incoming: IO[bytes], outgoing: IO[bytes], handlers: Mapping[str, Callable[..., Any]]
    ) -> None:
        self.incoming, self.outgoing, self.handlers = incoming, outgoing, handlers

    def call(self, name: str, *args: Any) -> Any:
        self._send({"call": name, "args": args})
        return self.serve()

    def serve(self) -> Any:
        """Answer calls until a reply comes. Raises EOFError once the other end has gone."""
        while line := self.incoming.readline():
            message = json.loads(line)
            if "error" in message:
                raise RemoteError(message["error"])
            if "call" not in message:
                return message["result"]
            try:
                self._send({"result": self.handlers[message["call"]](*message["args"])})
            except Exception as error:
                self._send({"error": f"{type(error).__name__}: {error}"})
        raise EOFError

    def _send(self, message: dict[str, Any]) -> None:
        self.outgoing.write(json.dumps(message).encode() + b"\n")
        self.outgoing.flush()
