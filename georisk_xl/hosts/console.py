"""Results as a terminal or a pipe shows them."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from georisk_xl.hosts.headless.run import WorkbookRun
    from georisk_xl.reliability.limit_state import Progress

_MOST_CELLS, _MOST_ROWS, _MOST_COLUMNS = 40, 52, 10
_SIGNS = {
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "′": "'",
    "−": "-",
    "×": "x",
    "·": "*",
    "±": "+/-",
    "°": " deg",
    "√": "sqrt",
    "→": "->",
    "∞": "inf",
}


def spell_out_what_cannot_be_encoded() -> None:
    """A Windows pipe has no β, and "? = 3.2" says nothing."""
    codecs.register_error("spelt", _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt")


def _spelt(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.split(" WITH ")[0].split()[-1]
        return letter.capitalize() if "CAPITAL" in name else letter.lower()
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SIGNS.get(character) or bare or "?"


def summary(run: "WorkbookRun") -> str:
    lines = [
        f"{run.labels[cell]} ({cell}): {_shown(value)}"
        if run.labels.get(cell)
        else f"{cell}: {_shown(value)}"
        for cell, value in list(run.cells.items())[:_MOST_CELLS]
        if _shown(value)
    ]
    if len(run.cells) > _MOST_CELLS:
        lines.append(f"... and {len(run.cells) - _MOST_CELLS:,} more cells")
    return "\n".join([*lines, *map(_analysis_line, run.analyses), f"Saved {run.output}."])


def as_table(rows: Sequence[Sequence[Any]]) -> str:
    """In columns, with numbers to the right."""
    texts = [[_shown(item) for item in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts)]
    numeric = [any(isinstance(item, float) for item in column) for column in zip(*rows)]
    lines = (
        "  ".join(
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(row, widths, numeric)
        )
        for row in texts
    )
    return "\n".join(f"  {line}".rstrip() for line in lines)


def _shown(value: Any) -> str:
    if isinstance(value, list):
        rows = [row for row in value if any(item != "" for item in row)]
        small = len(rows) <= _MOST_ROWS and len(value[0]) <= _MOST_COLUMNS
        return ("\n" + as_table(rows)).rstrip() if small else f"{len(rows)} × {len(value[0])} values"
    if isinstance(value, float):
        return f"{value:.1f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"
    return str(value)


def _analysis_line(analysis: dict[str, Any]) -> str:
    parts = [f"Pf = {analysis['pf']:.3e}" if "pf" in analysis else "no failure seen"]
    if "interval" in analysis:
        parts.append("95% interval {:.3e} to {:.3e}".format(*analysis["interval"]))
    parts += [
        f"{label} {analysis[key]:.5g}"
        for key, label in (("beta", "β ="), ("mean", "mean"), ("sd", "SD"))
        if key in analysis
    ]
    return f"{analysis['sheet']}, {analysis['method']}: {', '.join(parts)}, {analysis['calls']:,} runs"


@contextmanager
def progress_bar(unit: str = " runs") -> Iterator["Progress | None"]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(
        unit=unit,
        leave=False,
        delay=0.5,
        mininterval=0.1 if unit == " runs" else 0,
        miniters=0,
        smoothing=0.05,
        dynamic_ncols=True,
    ) as bar:

        def progress(stage: str, done: int, expected: int | None) -> None:
            bar.total = expected
            bar.set_description_str(stage, refresh=False)
            bar.update(done - bar.n)

        yield progress
