"""The process that the extension starts. It ends when LibreOffice closes the pipe."""

import os
from contextlib import suppress
from typing import Any

from georisk_xl.cells.areas import Area
from georisk_xl.cells.values import Grid
from georisk_xl.errors import InputError
from georisk_xl.functions.catalogue import CATALOGUE, calculate, calls_in
from georisk_xl.hosts.folders import template_path
from georisk_xl.hosts.libreoffice.book import CalcBook, from_pipe, to_pipe
from georisk_xl.hosts.libreoffice.pipe import Pipe
from georisk_xl.hosts.live.buttons import Buttons
from georisk_xl.probability.parameters import DISTRIBUTIONS
from georisk_xl.tables.variables import distribution_name


def serve() -> None:
    # The pipe gets descriptors of its own, so that no library prints into it and no worker inherits it.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    buttons = Buttons()
    pipe: Pipe = Pipe(
        incoming,
        outgoing,
        {
            "calculate": lambda document, name, args: to_pipe(
                _worksheet_function(CalcBook(pipe, document), name, args)
            ),
            "press": lambda document, button, cell: buttons.press(
                button, CalcBook(pipe, document), Area(*cell)
            ),
            "import": _import_files,
            "poll": buttons.poll,
            "stop": buttons.stop,
            "template": lambda name: str(template_path(name)),
        },
    )
    with suppress(EOFError, BrokenPipeError):
        pipe.serve()


def _import_files(paths: list[str], project: bool) -> tuple[str, str]:
    from georisk_xl.hosts.importing import press_import  # kept out of a cell's start-up

    return press_import(paths, project)


def _worksheet_function(book: CalcBook, name: str, sent: list[Any]) -> Grid:
    args: list[tuple[Grid, Area | None] | None] = []
    for argument, given in zip(CATALOGUE[name].arguments, sent):
        if isinstance(given, dict):
            block = book.block(Area(*given["area"]))
            args.append((block.values, block.area))
        elif given is None or (given == [[0.0]] and _zero_is_empty(name, argument.name, sent)):
            args.append(None)
        else:
            args.append((from_pipe(given), None))
    model, variables = args[:2] if CATALOGUE[name].takes_problem else (None, None)
    if model and variables and any(isinstance(value, float) for row in model[0] for value in row):
        args[0] = model[0], _model_cells(book, name, model[0], variables[1])
    return calculate(name, args, book).grid


def _zero_is_empty(function: str, argument: str, sent: list[Any]) -> bool:
    """Calc sends a reference to one empty cell as 0. It is taken as empty wherever 0 has no meaning."""
    if function == "GR_EQNORMAL" and argument in ("min", "max"):
        with suppress(InputError, KeyError, TypeError):
            kind = distribution_name(sent[1][0][0], "")
            return not DISTRIBUTIONS[kind].bounded or (
                kind == "truncated normal" and argument == "max" and sent[2][0][0] > 0
            )
    return argument in ("options", "correlation", "sd", "depths", "distribution", "cases", "footings") or (
        argument == "model" and not CATALOGUE[function].takes_problem
    )


def _model_cells(book: CalcBook, name: str, values: Grid, variables: Area | None) -> Area | None:
    """Calc tells a function neither its cell nor where a plain argument came from, so the call is looked for.

    None unless exactly one range fits, for a guess could give another model's β.
    """
    candidates = {
        call.args[0]
        for sheet in book.sheets()
        for _, call in calls_in(book, sheet)
        if call.name == name
        and len(call.args) > 1
        and isinstance(call.args[0], Area)
        and (not isinstance(call.args[1], Area) or (variables and book.clipped(call.args[1]) == variables))
    }
    shape = len(values), len(values[0])
    fitting = [area for area in candidates if area.shape == shape and book.values(area) == values]
    return fitting[0] if len(fitting) == 1 else None


if __name__ == "__main__":
    serve()
