"""Options that were typed, but do nothing for this model, method or function."""

from collections.abc import Collection, Iterator

from georisk_xl.problem.problem import Problem
from georisk_xl.tables.options import Options

OF_TESTS = ("cov", "prior", "error", "average", "theta")
OF_PROPERTY = ("test", "soil", "locations", "fit", "gamma", "water", "k", "scatter", "reach", "points")
OF_BUILDING = (
    "code",
    "combination",
    "xi",
    "edition",
    "sizes",
    "aspect",
    "vertical",
    "distortion",
    "theta_x",
    "notes",
    "live",
)
_OF_MODELS = ("blocks", "surface", "mesh", "correct", "elastic", "preloaded", "system")
_OF_FIELDS = ("kernel", "expansion", "terms", "variance")
_SPARSE = ("SPCE", "SPCE/GSA")
_OF_METHODS = {
    "samples": ("MC", "IS", "LS", "SS", "AK-MCS", *_SPARSE),
    "target_cov": ("MC", "IS", "LS", "SS", "AK-MCS"),
    "sampler": ("SS",),
    "p0": ("SS",),
    "chaos": ("SS",),
    "order": ("PCE", "SS", *_SPARSE),
    "q_norm": _SPARSE,
    "target_q2": ("PCE", *_SPARSE),
    "screen": ("SPCE/GSA",),
    "max_runs": ("AK-MCS", "PCE", *_SPARSE),
    "stop": ("AK-MCS",),
}
OF_FUNCTIONS = (
    "step",
    "beta",
    "solve_for",
    "target",
    "omission",
    "vary",
    "x",
    "y",
    "sweep",
    "factors",
    *OF_BUILDING,
)


def unused(options: Options, keys: Collection[str], why: str) -> Iterator[str]:
    """A warning for each of these options that was typed. `factors` stands for any partial factor."""
    for key, where in options.places:
        if ("factors" if "." in key else key) in keys:
            yield f"{where}: The option {key} does nothing {why}. Remove it."


def unused_by_model(problem: Problem) -> Iterator[str]:
    options, model = problem.options, problem.model
    read = {*model.options, "system"} if options.system == "series" else set(model.options)
    yield from unused(options, set(_OF_MODELS) - read, f"with {model.title}")
    yield from unused(options, OF_TESTS, "here, as it is for GR_FIT and GR_STATISTICS")
    yield from unused(
        options, OF_PROPERTY, "here, as it is for GR_PROPERTY; a footing takes gamma and water as rows"
    )
    if not any(variable.lx for variable in problem.variables):
        yield from unused(options, _OF_FIELDS, "with no random field")
    if not problem.pairs and not options.sweep:
        yield from unused(options, ["correlation"], "with no correlation")


def unused_by_method(options: Options) -> Iterator[str]:
    keys = [key for key, methods in _OF_METHODS.items() if options.method not in methods]
    return unused(options, keys, f"with the method {options.method}")
