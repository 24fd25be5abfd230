"""What a headless calculation says of its cells."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from georisk_xl.cells.areas import Area
from georisk_xl.cells.values import CellError, Grid
from georisk_xl.functions.catalogue import CATALOGUE
from georisk_xl.hosts.headless.dependencies import Dependencies
from georisk_xl.hosts.headless.evaluation import Evaluation
from georisk_xl.hosts.headless.trust import ALWAYS_TRUSTED, untrusted


@dataclass
class Calculated:
    ours: dict[Area, Grid] = field(default_factory=dict)  # each cell with a GR_ formula, and what it shows
    errors: list[tuple[Area, str]] = field(default_factory=list)
    warnings: list[tuple[Area, str]] = field(default_factory=list)
    variables: set[Area] = field(default_factory=set)  # the tables that GR_ formulas read
    doubtful: bool = False  # Excel should recalculate on opening


class Remarks:
    """`kept` are the formulas that keep their stored value, and why."""

    def __init__(self, formulas: Dependencies, kept: Mapping[Area, str], result: Calculated) -> None:
        self.book, self.formulas, self.kept, self.result = formulas.book, formulas, kept, result

    def on_circles(self, evaluation: Evaluation, reached: set[Area]) -> None:
        if not self.book.iterative and any(
            self.book.value(cell) is CellError.CALC for cell in evaluation.texts
        ):
            circular = self.formulas.downstream(self.formulas.circle_closers(evaluation.texts))
            self._warn_of(
                circular & reached, "rest on a circular reference, and iterative calculation is off"
            )

    def on_ours(self, evaluation: Evaluation) -> None:
        result, sites = self.result, defaultdict(list)
        for site in evaluation.sites:
            sites[site.cell].append(site)
            if CATALOGUE[site.name].takes_problem and len(site.args) > 1 and isinstance(site.args[1], Area):
                result.variables.add(site.args[1])
        for cell, calls in sites.items():
            block = self.book.array_at(cell) or cell
            result.ours[cell] = self.book.values(block)
            outcomes = [site.outcome for site in calls if site.outcome]
            result.warnings += [(cell, warning) for outcome in outcomes for warning in outcome.warnings]
            shown = result.ours[cell][0][0]
            if failures := [outcome.error for outcome in outcomes if outcome.error]:
                result.errors.append((cell, str(failures[0])))
            elif shown is CellError.SPILL:
                rows, columns = evaluation.shapes.get(cell, (1, 1))
                result.errors.append(
                    (
                        cell,
                        f"The result needs {cell.sized(rows, columns)}, which is not empty. Clear those cells, or move the formula.",
                    )
                )
            elif isinstance(shown, CellError) and cell not in self.kept:
                result.errors.append(
                    (cell, f"The formula gives {shown}. Check its other parts, and that it is not circular.")
                )
        result.errors += [
            (cell, "The circular chain through this cell does not converge. Fix it so that it settles.")
            for cell in evaluation.unsettled
        ]

    def on_kept(self, reached: set[Area]) -> None:
        result, formulas = self.result, self.formulas
        kept = [cell for cell in formulas.reads if cell in self.kept and cell in reached]
        sources = [*result.variables, *map(formulas.block, result.ours)]
        fed = formulas.downstream(formulas.readers(sources)) if kept else set()
        for cell in kept:
            reason = self.kept[cell]
            if (
                self.book.cells[cell.sheet].values.setdefault((cell.top, cell.left), CellError.NAME)
                is CellError.NAME
            ):
                message = f"This formula has no stored value and cannot be calculated headless: {reason}. Rewrite it, or save the workbook in Excel first."
                result.errors.append((cell, message))
            elif cell in fed:
                message = f"This formula depends on a variable, but cannot be calculated headless: {reason}. Its stored value may be out of date; rewrite it, or open the workbook in Excel."
                result.errors.append((cell, message))
            else:
                result.warnings.append((cell, f"This formula keeps its stored value, because {reason}."))
        self._warn_of(formulas.downstream(kept) - set(kept), "rest on a formula that could not be calculated")
        result.doubtful |= bool(kept)

    def on_untrusted(self, cells: set[Area]) -> None:
        by_function = defaultdict(set)
        for cell in cells:
            if self.formulas.called[cell] <= ALWAYS_TRUSTED:
                continue
            for name in untrusted(self.formulas.trees[cell]):
                by_function[name].add(cell)
        for name, users in sorted(by_function.items()):
            self._warn_of(
                self.formulas.downstream(users), f"rest on {name}, whose headless answer may not be Excel's"
            )

    def _warn_of(self, cells: Collection[Area], why: str) -> None:
        if cells:
            named = ", ".join(map(str, _joined(map(self.formulas.block, cells))))
            self.result.warnings.append(
                (
                    min(cells),
                    f"These cells {why}: {named}. Open the workbook in Excel, which will recalculate them.",
                )
            )
            self.result.doubtful = True


def _joined(areas: Iterable[Area]) -> list[Area]:
    """Each run down a column as one range."""
    runs: list[Area] = []
    for area in sorted(areas, key=lambda area: (area.sheet, area.left, area.top)):
        if runs and runs[-1]._replace(top=runs[-1].bottom + 1, bottom=area.bottom) == area:
            runs[-1] = runs[-1]._replace(bottom=area.bottom)
        else:
            runs.append(area)
    return runs
