"""Runs the benchmarks named, prints their tables, and rewrites them where they stand in docs/."""

import sys
from importlib import import_module
from pathlib import Path

from templates.reference import with_section

DOCS = Path(__file__).parents[1] / "docs"
PAGES = dict.fromkeys(["cells", "buildings", "peers", "workbooks", "elements"], "performance.md")
PAGES |= dict.fromkeys(
    ["papers", "layers", "fields", "lines", "bounds", "hard", "simulation"], "validation.md"
)
PAGES["models"] = "models.md"

if __name__ == "__main__":
    if not sys.argv[1:] or set(sys.argv[1:]) - PAGES.keys():
        raise SystemExit(f"Name one or more of: {' '.join(PAGES)}")
    for name in sys.argv[1:]:
        page = DOCS / PAGES[name]
        for number, text in enumerate(import_module(f"benchmarks.{name}").tables(), 1):
            print(text, end="\n\n", flush=True)
            page.write_text(
                with_section(page.read_text(encoding="utf-8"), f"{name} {number}", text), encoding="utf-8"
            )
