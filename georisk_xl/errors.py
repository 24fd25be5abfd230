"""The ways in which a calculation is refused. Every message is a sentence for the user."""


class GeoRiskError(Exception):
    """A failure that the user can understand and fix."""


class InputError(GeoRiskError):
    """Bad input; a cell shows #VALUE!."""

    def __init__(self, where: object, problem: str) -> None:
        super().__init__(f"{where}: {problem}" if where else problem)
        self.where = str(where or "")
        self.problem = problem


class NoConvergence(GeoRiskError):
    """No trustworthy number was found; a cell shows #NUM!."""


class NeverFails(NoConvergence):
    """The search met no limit state, on either side."""


class ModelFailure(GeoRiskError):
    """The model gave no number for some inputs; a cell shows #NUM!."""


class UnusableFile(GeoRiskError):
    """A workbook cannot be read or written."""


class Stopped(GeoRiskError):
    """The user stopped a run."""
