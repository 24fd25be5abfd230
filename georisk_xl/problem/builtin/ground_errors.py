"""What a built-in model refuses in the layers and the slope, each with its place and its remedy."""

from collections.abc import Iterator

from georisk_xl.errors import InputError
from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import WATER, Stiffness
from georisk_xl.footing.mixed_settlement import method_for
from georisk_xl.footing.settlement.method import SettlementMethod
from georisk_xl.problem.builtin.ground_rows import LEVEL, layer_at_base
from georisk_xl.problem.builtin.quantities import LAYERED, QUANTITIES, SUFFIXES
from georisk_xl.problem.builtin.rows import acting, at_means, is_pad
from georisk_xl.problem.problem import Problem


def contradictions_in_layers(problem: Problem) -> Iterator[tuple[str, str]]:
    """Each with its place."""
    rows, means = problem.by_key, problem.means
    count = 1 + max((LAYERED[key][1] for key in rows if key in LAYERED), default=0)
    if "thickness" in rows and "top_2" in rows:
        yield rows["top_2"].row.where(), "top_2 and thickness both place the second layer. Remove one."
    above = 0.0
    for i, suffix in enumerate(SUFFIXES[1:count], 1):
        key = "thickness" if i == 1 and "thickness" in rows else "top" + suffix
        if key not in rows:
            row = next(row for key, row in rows.items() if key in LAYERED and LAYERED[key][1] >= i)
            also = ", or the thickness of the first below the base" * (i == 1)
            yield (
                row.row.where(),
                f"{row.name} is of a lower layer, but layer {i + 1} has no place. Add {key}, the depth of its top{also}.",
            )
            return
        top = means[key] + (means.get("d", 0) if key == "thickness" else 0)
        if top < above - LEVEL:
            yield (
                rows[key].row.where("Mean"),
                f"{rows[key].name} is above the top of layer {i}. Number the layers from the ground down.",
            )
        above = top
    for suffix in SUFFIXES[:count]:
        yield from _in_one_layer(problem, suffix)


def _in_one_layer(problem: Problem, suffix: str) -> Iterator[tuple[str, str]]:
    rows, means = problem.by_key, problem.means
    c, phi, su, gradient = (stem + suffix for stem in ("c", "phi", "su", "su_gradient"))
    if (
        su in rows
        and not acting(problem, [phi])
        and (drained := acting(problem, [c]) or [rows[key] for key in [phi] if key in rows])
    ):
        yield (
            drained[0].row.where(),
            f"{drained[0].name} is drained and {rows[su].name} is undrained; see {rows[su].row.where()}. "
            f"Remove {drained[0].name}, or give {phi} above 0 to check the long term too.",
        )
    if suffix and c in rows and phi not in rows and su not in rows:
        yield (
            rows[c].row.where(),
            f"{rows[c].name} has no friction angle. Add {phi}, or name it {su} if it is undrained.",
        )
    if gradient in rows and su not in rows:
        yield rows[gradient].row.where(), f"{gradient} is the rise of {su}. Give {su}, or remove it."
    wet = "gamma_sat" + suffix if "gamma_sat" + suffix in rows else "gamma" + suffix
    if "water" in rows and wet in rows and means[wet] <= WATER:
        yield (
            rows[wet].row.where("Mean"),
            f"{rows[wet].name} is no more than the weight of water. Type the bulk unit weight: the model takes off the water's.",
        )


def why_not_two_layers(problem: Problem) -> tuple[str, str] | None:
    """What a method with two layers in its own mechanism cannot take."""
    rows, means = problem.by_key, problem.means
    for suffix in SUFFIXES[:2]:
        if "su" + suffix in rows and "phi" + suffix in rows:
            return rows["su" + suffix].row.where(), "checks one term at a time. Keep su, or c and phi"
    if "top_2" in rows and means["top_2"] <= means.get("d", 0):
        return rows["top_2"].row.where(
            "Mean"
        ), "needs the base in the first layer. Give that soil as the first"
    return None


def refuse_for_bearing(method: BearingMethod, problem: Problem) -> None:
    rows = problem.by_key
    if "su" in rows and "phi" in rows and problem.options.surface == "deterministic":
        raise InputError(
            problem.options.where("surface"),
            "su and phi have a mechanism each. Remove the option, or one of them.",
        )
    if Takes.TWO_LAYERS in method.takes and (fault := why_not_two_layers(problem)):
        raise InputError(fault[0], f"{method.name} {fault[1]}.")
    if rows.keys().isdisjoint(("top_2", "top_3", "slope")):
        return
    footing = at_means(problem)
    layers, base = footing.ground.layers, layer_at_base(footing)
    for i, (soil, suffix) in enumerate(zip(layers, SUFFIXES)):
        if i >= base and not soil.has_strength:
            where = rows["top" + suffix].row.where() if "top" + suffix in rows else problem.where
            raise InputError(
                where,
                f"Layer {i + 1} lies under the base, but has no strength. Add phi{suffix} or su{suffix}.",
            )
        if (
            i <= base
            and soil.has_strength
            and not soil.undrained
            and soil.c <= 0
            and 0 < footing.ground.slope >= soil.phi
        ):
            raise InputError(
                rows["slope"].row.where("Mean"),
                f"The slope is as steep as {rows['phi' + suffix].name}, so this soil, with no cohesion, cannot stand. Flatten the slope.",
            )


def refuse_for_settlement(method: SettlementMethod, problem: Problem) -> None:
    rows, options, footing = problem.by_key, problem.options, at_means(problem)
    layers, base = footing.ground.layers, layer_at_base(footing)
    used = [method_for(soil, method) for soil in layers]
    if options.preloaded and not any("preloaded" in each.options for each in (method, *used) if each):
        raise InputError(
            options.where("preloaded"), f"{method.name} cannot take preloaded. Remove the option."
        )
    for i, (soil, suffix) in enumerate(zip(layers, SUFFIXES)):
        given = {stem for stem in Stiffness._fields if stem + suffix in rows}
        _refuse_for_clay(problem, given, suffix)
        is_rigid_base = base < i == len(layers) - 1 and not given
        if (i >= base and not used[i] and not is_rigid_base) or (i == base and method not in used):
            needs = method.or_needs if given & set(method.or_needs) else method.needs
            missing = next(stem for stem in needs if getattr(soil.stiffness, stem) is None)
            others = " Or give that layer's stiffness in another way: E and nu, N, qc, mv, or Cc and e0." * (
                method in used
            )
            raise InputError(
                problem.where,
                f"{method.name} needs a row for {QUANTITIES[missing + suffix].name}. Add one to the variables table.{others}",
            )
    if used[-1] and used[-1].needs_rigid_base_under_strip and not is_pad(rows, options):
        raise InputError(
            problem.where,
            "An elastic strip settles without limit on endless ground. Give the thickness, or the last top, down to a rigid base with no E; or give L.",
        )


def _refuse_for_clay(problem: Problem, given: set[str], suffix: str) -> None:
    rows = problem.by_key
    for first, second in (("mv", "cc"), ("ocr", "sigma_p")):
        if first in given and second in given:
            one, other = rows[first + suffix], rows[second + suffix]
            raise InputError(
                other.row.where(), f"{one.name} and {other.name} say the same thing in two ways. Remove one."
            )
    preloaded = "sigma_p" in given or problem.means.get("ocr" + suffix, 1) > 1
    if "cc" in given and preloaded and "cr" not in given:
        raise InputError(
            rows["cc" + suffix].row.where(),
            f"Below its yield stress this clay settles by Cr. Add a row for Cr{suffix}.",
        )
