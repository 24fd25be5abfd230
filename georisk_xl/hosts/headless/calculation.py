"""What Excel stored is the truth. Only what has no stored value, or lies downstream of a change, is calculated."""

from collections.abc import Collection
from contextlib import suppress

import formualizer

from georisk_xl.cells.areas import Area
from georisk_xl.errors import UnusableFile
from georisk_xl.hosts.headless.dependencies import Dependencies
from georisk_xl.hosts.headless.evaluation import Evaluation
from georisk_xl.hosts.headless.remarks import Calculated, Remarks
from georisk_xl.hosts.headless.trial import agree, failed_trials
from georisk_xl.hosts.headless.trust import untrusted
from georisk_xl.hosts.snapshot import Snapshot

_PLACEHOLDERS = (0.0, "")  # what a writer that calculates nothing stores


class Calculation:
    """`run` leaves the new values and spills in the snapshot."""

    def __init__(self, book: Snapshot, variables: Collection[Area], stored: Snapshot | None = None) -> None:
        """`variables` hold variables, besides those that GR_ formulas read. `stored` is the book before any edit."""
        self.book, self.result = book, Calculated(variables=set(variables))
        self.stored = stored or book.copy()
        self.edited = book.copy()
        self.formulas = formulas = Dependencies(book)
        self.ours = {
            cell for cell, names in formulas.called.items() if any(name.startswith("GR_") for name in names)
        }
        self.valueless = {cell for cell in formulas.reads if self._has_no_value(cell)}
        self.kept = dict(formulas.unreadable)  # formulas that keep their stored value, and why

    def _has_no_value(self, cell: Area) -> bool:
        value = self.stored.value(cell)
        return value is None or (self.book.stale and value in _PLACEHOLDERS)

    def run(self) -> Calculated:
        formulas = self.formulas
        due = set(formulas.reads) if self.book.stale else self.ours | self.valueless
        edits = [
            Area.at(name, *place)
            for name, sheet in self.book.cells.items()
            for place, value in sheet.values.items()
            if (old := self.stored.cells[name].values.get(place)) != value or type(old) is not type(value)
        ]
        due |= formulas.readers(edits)
        chosen: set[Area] = set()
        more = due | formulas.far_reaching if due or edits else set()
        evaluation = None
        while more:
            more = formulas.downstream(more) - chosen
            self._try(more)
            chosen |= more
            evaluation = self._evaluate(chosen)
            # A spill may have grown into cells that other formulas read.
            more = formulas.readers(map(formulas.block, evaluation.spilling)) - chosen
        if evaluation:
            self.kept |= evaluation.refused
            reached = self._keep_unreached(due, evaluation.texts, bool(edits))
            remarks = Remarks(self.formulas, self.kept, self.result)
            remarks.on_ours(evaluation)
            remarks.on_kept(reached)
            remarks.on_circles(evaluation, reached)
            remarks.on_untrusted(reached & self.valueless & evaluation.texts.keys())
        return self.result

    def _evaluate(self, chosen: set[Area]) -> Evaluation:
        """Where the engine gives up, it is spared first what leads it apart, and then everything."""
        for spared in ((), self.formulas.far_reaching, chosen - self.ours):
            self.kept |= {
                cell: "it could not be put in order with the other formulas"
                for cell in spared
                if cell in chosen
            }
            self.book.restore(self.edited)
            with suppress(formualizer.ExcelEvaluationError):
                return Evaluation(self.formulas, chosen - self.kept.keys()).run()
        raise UnusableFile(
            "The GR_ formulas of this workbook cannot be put in order. Remove OFFSET and INDIRECT from them."
        )

    def _try(self, cells: set[Area]) -> None:
        trees = self.formulas.trees
        tried = (cells - self.ours - self.valueless) & trees.keys()
        if self.book.stale:  # the stored values prove nothing, but they beat a function that is not trusted
            tried = {cell for cell in tried if untrusted(trees[cell])}
        elif self.valueless:  # nor do they where an input has none
            tried -= {
                cell
                for cell in self.formulas.readers(map(self.formulas.block, self.valueless)) & tried
                if not untrusted(trees[cell])
            }
        self.kept |= failed_trials(self.formulas, self.stored, tried)

    def _keep_unreached(self, due: set[Area], calculated: Collection[Area], edited: bool) -> set[Area]:
        """Puts back each stored value that no change has reached, or that is as good as new. Gives those reached."""
        formulas = self.formulas

        # Excel stops iterating a little short of where we do.
        unchanged = 1e-13 if not self.book.stale else 1e-4 if self.book.iterative and not edited else 1e-9

        def blocks(cell: Area) -> tuple[Area, Area]:
            return formulas.block(cell), self.edited.array_at(cell) or cell

        def differs(cell: Area) -> bool:
            new, old = blocks(cell)
            if new != old or self.stored.value(cell) is None:
                return True
            rows = zip(self.book.values(new), self.edited.values(old))
            return not all(agree(a, b, unchanged) for row in rows for a, b in zip(*row))

        reached, changed, new = set(due), set[Area](), due
        while new:
            moved = {cell for cell in new if cell in calculated and differs(cell)}
            changed |= moved
            new = (
                formulas.readers(block for cell in moved for block in blocks(cell))
                if len(reached) < len(formulas.reads)
                else set()
            )
            new = (new | formulas.far_reaching if changed or edited else new) - reached
            reached |= new
        for cell in set(calculated) - changed - self.ours:
            self.book.restore_block(self.edited, *blocks(cell))
        return reached
