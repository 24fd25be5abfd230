"""What a user must know of how the layers, a slope and an earthquake were taken."""

from collections.abc import Iterator

from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import Stiffness
from georisk_xl.footing.mixed_settlement import method_for
from georisk_xl.footing.settlement.method import SettlementMethod
from georisk_xl.problem.builtin.ground_rows import LEVEL, layer_at_base, spans
from georisk_xl.problem.builtin.quantities import SUFFIXES
from georisk_xl.problem.builtin.rows import HORIZONTAL, acting, at_means
from georisk_xl.problem.problem import Problem

_LIKELY = 3.5  # standard deviations


def of_bearing(method: BearingMethod, problem: Problem) -> Iterator[str]:
    rows, means = problem.by_key, problem.means
    for row in acting(problem, ["slope"]):
        yield f"{row.row.where()}: The slope's own stability is not checked. Check it apart. {method.borrowed}".strip()
    if acting(problem, ["setback"]) and "slope" not in rows:
        yield f"{rows['setback'].row.where()}: setback is not used, as there is no slope. Add a row for slope."
    for row in acting(problem, ["tilt"]):
        borrowed = method.borrowed * ("tilt" in method.borrowed and not acting(problem, ["slope"]))
        yield f"{row.row.where()}: On a tilted base, V is taken as normal to it and H as along it. Resolve the loads if they are not. {borrowed}".strip()
    if Takes.INERTIA in method.takes:
        yield from _of_kh(problem)
    if "thickness" in rows and not rows.keys() & {"su_2", "phi_2"}:
        stiffer = means.get("e_2", 0) >= 0.7 * means.get("e", float("inf"))
        soft = [
            rows[key] for key in (stem + "_2" for stem in Stiffness._fields) if key in rows and not stiffer
        ]
        if soft:
            yield f"{soft[0].row.where('Mean')}: {soft[0].name} shows a softer layer, but bearing is found as if the upper soil had no end. Give its strength as su_2 or phi_2."
        elif "limit" not in rows:
            yield f"{rows['thickness'].row.where()}: The layer under this thickness has no strength, so bearing is found as if the upper soil had no end. Add su_2 or phi_2."
    for i in _may_reach_the_base(problem):
        if not at_means(problem).ground.layers[i].has_strength:
            yield f"{_place(problem, i + 1)}: Layer {i + 1} may reach below the base, where it is given its neighbour's strength. Add phi{SUFFIXES[i]} or su{SUFFIXES[i]}."


def _of_kh(problem: Problem) -> Iterator[str]:
    for row in acting(problem, ["kh"]):
        if typed := [problem.by_key[key].name for key in HORIZONTAL if key in problem.by_key]:
            yield f"{row.row.where()}: kh gives only the soil's inertia here. {typed[0]} is taken to hold the structure's share, so kh × V is not added to it."
        if row.mean > 0.3:
            yield f"{row.row.where('Mean')}: The factors for the soil's inertia were fitted for kh up to 0.3. Check this footing in another way."


def _may_reach_the_base(problem: Problem) -> list[int]:
    """The layers that lie above the base at the means, but may not."""
    if "top_2" not in problem.by_key:
        return []
    lying = spans(problem, _LIKELY)
    return [i for i in range(layer_at_base(at_means(problem))) if lying[i + 1].most > LEVEL]


def _place(problem: Problem, layer: int) -> str:
    return (problem.by_key.get("top" + SUFFIXES[layer]) or problem.by_key["thickness"]).row.where()


def of_settlement(method: SettlementMethod, problem: Problem) -> Iterator[str]:
    rows, footing = problem.by_key, at_means(problem)
    base, doubtful = layer_at_base(footing), _may_reach_the_base(problem)
    for i, (soil, suffix) in enumerate(zip(footing.ground.layers, SUFFIXES)):
        used = method_for(soil, method)
        if used and used.for_sand_only and i >= base and (soil.undrained or soil.short_term_su is not None):
            yield (
                f"{rows[used.needs[0] + suffix].row.where()}: {used.name} is a method for sand and gravel, "
                f"but this soil is undrained, as a clay is. Give mv{suffix} in its place, for Consolidation."
            )
        if not used and i > base and (soil.has_strength or "top" + suffix in rows):
            yield f"{_place(problem, i)}: Layer {i + 1} has no stiffness, so it is taken as rigid. Give one, unless it is rock."
        if not used and i in doubtful:
            yield f"{_place(problem, i + 1)}: Layer {i + 1} may reach below the base, where it is taken as rigid. Give its stiffness."
