"""Writes the functions and options of docs/reference.md, and the rows of docs/footings.md, from their tables."""

import re
from pathlib import Path

from georisk_xl.analysis.methods import option_meanings
from georisk_xl.functions.catalogue import CATALOGUE
from georisk_xl.problem.builtin.quantities import LISTED, Quantity

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
FOOTINGS = PAGE.with_name("footings.md")


def with_section(page: str, name: str, text: str) -> str:
    """Replaces what stands between `<!-- name -->` and `<!-- end -->`."""
    new, count = re.subn(
        rf"(<!-- {name} -->\n).*?(<!-- end -->)",
        lambda match: f"{match[1]}{text}\n{match[2]}",
        page,
        flags=re.DOTALL,
    )
    if count != 1:
        raise ValueError(f"The page has {count} sections called {name}.")
    return new


def reference(page: str) -> str:
    functions = [f"| `{function.signature}` | {function.description} |" for function in CATALOGUE.values()]
    arguments = sorted(
        {f"| `{a.name}` | {a.description} |" for function in CATALOGUE.values() for a in function.arguments},
        key=str.casefold,
    )
    options = [f"| `{key}` | {meaning} |" for key, meaning in option_meanings().items()]
    for name, header, rows in (
        ("functions", "Function | Gives", functions),
        ("arguments", "Argument | Meaning", arguments),
        ("options", "Option | Meaning; default", options),
    ):
        page = with_section(page, name, "\n".join([f"| {header} |", "| --- | --- |", *rows]))
    return page


def footings(page: str) -> str:
    def others(quantity: Quantity) -> str:
        return ", ".join(f"`{word}`" for word in quantity.spellings.split()[:3])

    rows = [f"| `{q.name}` | {q.unit} | {q.meaning} | {others(q)} |" for q in LISTED]
    return with_section(
        page,
        "rows",
        "\n".join(["| Row | Unit | Is; if left out | Also typed |", "| --- | --- | --- | --- |", *rows]),
    )


if __name__ == "__main__":
    PAGE.write_text(reference(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
    FOOTINGS.write_text(footings(FOOTINGS.read_text(encoding="utf-8")), encoding="utf-8")
