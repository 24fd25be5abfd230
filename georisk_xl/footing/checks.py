"""The checks of a footing. Each is computed here, once, for every reader of its result."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from georisk_xl.footing.bearing import layers
from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.check import CheckResult, Step, Unit
from georisk_xl.footing.contact import Contact, area_steps, contact, load_steps
from georisk_xl.footing.footing import RADIAN, TINY, Footing, Number, is_zero, larger, radians
from georisk_xl.footing.mixed_settlement import of_all_layers
from georisk_xl.footing.settlement.method import SettlementMethod, gross_pressure

_ADHESION_CAP = 0.4  # of V: EN 1997-1, 6.5.3(12)


class Factoring(NamedTuple):
    """What a design code changes in a check. Its factors on actions and soil are already in the footing."""

    bearing: float = 1.0  # each divides the resistance
    sliding: float = 1.0
    sliding_undrained: float = 1.0
    unfactored: Footing | None = None  # where given, its forces set the load's eccentricity and inclination
    overturning: float = 1.0
    uplift: float = 1.0
    water: float = 1.0  # multiplies its uplift, against those two
    lift: Number = 0.0  # the upward actions, which the footing's V is already net of


UNFACTORED = Factoring()


def bearing(
    method: BearingMethod,
    footing: Footing,
    factoring: Factoring = UNFACTORED,
    pressure: Number | None = None,
    layer: int | None = None,
) -> CheckResult:
    """R = qu A′ against V′ (EN 1997-1, 6.5.2), on one soil or by failure in one `layer`. `pressure` is qu, where it is known."""
    soil = None if layer is None else footing.ground.layers[layer]
    loaded = contact(footing, soil)
    placed = loaded if factoring.unfactored is None else contact(factoring.unfactored, soil)
    found = None if layer is None else layers.on_layer(method, placed, layer)
    base = found.base if found else placed.base
    qu = pressure if pressure is not None else found.pressure if found else method.capacity(base)
    resistance = qu * (placed.area * (footing.model_factor / factoring.bearing))
    inclination_ratio = method.inclination_ratio(base)
    if found and not is_zero(inclination_ratio):
        inclination_ratio = inclination_ratio * found.presence

    def steps() -> Iterator[Step]:
        prime = "" if placed.total_stress else "′"
        stands = result.safety_factor > 0
        yield from load_steps(placed)
        yield from area_steps(placed)
        yield Step("c", "", base.c, Unit.STRESS)
        if not base.undrained:
            yield Step("φ", "", base.phi / RADIAN, Unit.ANGLE)
        level = "the layer's top" if found and np.any(found.plug) else "the base"
        yield Step("q", f"overburden at {level}", base.q, Unit.STRESS, label=f"q{prime}")
        yield Step(
            "γ",
            f"unit weight below {level}",
            found.gamma if found else placed.gamma,
            Unit.WEIGHT,
            label=f"γ{prime} below the base",
        )
        formula, factors = method.formula(base), method.steps(base)
        if found and np.any(found.depth) and base.has_horizontal_load:
            yield Step(
                "Hz",
                "H, less half of the shear on the plug, spread over B′ + z",
                base.shear * placed.area,
                Unit.FORCE,
            )
            factors = (step._replace(formula=step.formula.replace("{H}", "{Hz}")) for step in factors)
        yield from factors
        if found and np.any(found.depth + found.squeezed):
            yield from layers.layer_steps(found, formula)
            formula = "{q1} + {qs} + {qp} − {w} − {ql}"
        yield Step("qu", formula, qu * stands, Unit.STRESS, method.source, "Ultimate pressure")
        yield Step("θ", "", footing.model_factor, label="Model factor, in the resistance")
        yield Step("γR", "", factoring.bearing)
        yield Step(
            "Rd",
            "{θ} × {qu} × {A′} / {γR}",
            resistance * stands,
            Unit.FORCE,
            "EN 1997-1, 6.5.2",
            "Resistance",
        )
        yield Step(
            "Vd",
            "{V′}" if placed is loaded else "V′, factored",
            loaded.vertical,
            Unit.FORCE,
            "EN 1997-1, 6.5.2",
        )

    result = CheckResult(
        resistance,
        loaded.vertical,
        steps,
        placed.eccentricity_ratio,
        inclination_ratio,
        response=larger(qu, 0.0),
    )
    return result


def sliding(footing: Footing, factoring: Factoring = UNFACTORED, layer: int | None = None) -> CheckResult:
    """The base's resistance against H (EN 1997-1, 6.5.3), with no c′ and no passive resistance. It lies on `layer`, or the first."""
    given = None if layer is None else footing.ground.layers[layer]
    loaded = contact(footing, given)
    placed, soil = (
        loaded if factoring.unfactored is None else contact(factoring.unfactored, given),
        loaded.soil,
    )
    delta = radians(soil.phi if footing.delta is None else footing.delta)
    if soil.undrained:
        adhesion = placed.area * larger(soil.c, 0.0) / factoring.sliding_undrained
        resistance = np.minimum(adhesion, _ADHESION_CAP * loaded.vertical)
    else:
        resistance = loaded.vertical * np.tan(delta) / factoring.sliding
    if layer is not None:
        resistance = resistance * layers.absence(footing, layer, or_below=True)

    def steps() -> Iterator[Step]:
        yield from load_steps(loaded)
        if soil.undrained:
            yield Step("A′", "the effective area, as in bearing", placed.area, Unit.AREA)
            yield Step("c", "", soil.c, Unit.STRESS)
            formula, clause = "min({A′} × {c} / {γR}, 0.4 × {V′})", "EN 1997-1, 6.5.3(11), (12)"
        else:
            yield Step("δ", "", delta / RADIAN, Unit.ANGLE)
            formula, clause = "{V′} × tan {δ} / {γR}", "EN 1997-1, 6.5.3(8)"
        yield Step("γR", "", factoring.sliding_undrained if soil.undrained else factoring.sliding)
        yield Step("Rd", formula, resistance, Unit.FORCE, clause, "Sliding resistance")
        yield Step("Hd", "{H}", loaded.horizontal, Unit.FORCE, "EN 1997-1, 6.5.3")

    return CheckResult(resistance, loaded.horizontal, steps, effect_may_vanish=True)


def flotation(footing: Footing, factoring: Factoring = UNFACTORED) -> CheckResult:
    """V against the water's uplift."""
    loaded = contact(footing)
    return CheckResult(
        larger(loaded.load, TINY), loaded.uplift, lambda: load_steps(loaded), effect_may_vanish=True
    )


def _holding(loaded: Contact, factoring: Factoring) -> tuple[Number, Number, Callable[[], Iterator[Step]]]:
    """The vertical forces that hold the footing down, those that lift it, and their steps."""
    down, up = (
        larger(loaded.load + factoring.lift, TINY),
        factoring.lift + factoring.water * larger(loaded.uplift, 0.0),
    )

    def steps() -> Iterator[Step]:
        yield from load_steps(loaded)
        yield Step("Vup", "the actions that act upward", factoring.lift, Unit.FORCE)
        yield Step("Vstb", "{V} + {Vup}", down, Unit.FORCE)
        yield Step(
            "Vdst",
            "{Vup}" + f" + {factoring.water:g} × {{U}}" * (loaded.footing.ground.water is not None),
            up,
            Unit.FORCE,
        )

    return down, up, steps


def uplift(footing: Footing, factoring: Factoring = UNFACTORED) -> CheckResult:
    """What holds the footing down, against the water and the upward actions (EN 1997-1, 2.4.7.4). No friction counts."""
    down, up, before = _holding(contact(footing), factoring)

    def steps() -> Iterator[Step]:
        yield from before()
        yield Step("γR", "", factoring.uplift)
        yield Step("Rd", "{Vstb} / {γR}", down / factoring.uplift, Unit.FORCE, "EN 1997-1, 2.4.7.4")
        yield Step("Ed", "{Vdst}", up, Unit.FORCE, "EN 1997-1, 2.4.7.4")

    return CheckResult(down / factoring.uplift, up, steps, effect_may_vanish=True)


def overturning(footing: Footing, factoring: Factoring = UNFACTORED) -> CheckResult:
    """Moments about the edge that is the worse (EN 1997-1, 2.4.7.2). With no moment there is only `uplift`."""
    down, up, before = _holding(contact(footing), factoring)
    (m, ml), side = footing.moments, footing.breadth
    moment = np.hypot(m, ml) if footing.circle else abs(m)
    if footing.length is not None:
        lengthwise = abs(ml) / footing.length > moment / side
        moment, side = np.where(lengthwise, abs(ml), moment), np.where(lengthwise, footing.length, side)
    resistance, effect = (
        down * side / 2 / factoring.overturning,
        np.where(moment > TINY, moment + up * side / 2, 0.0),
    )

    def steps() -> Iterator[Step]:
        yield from before()
        yield Step("a", "half of the side along which it tips", side / 2, Unit.LENGTH)
        along = "√({MB}² + {ML}²)" if footing.circle else "|{MB}|" if np.all(moment == abs(m)) else "|{ML}|"
        yield Step("M", along, moment, Unit.MOMENT)
        yield Step("γR", "", factoring.overturning)
        yield Step("Rd", "{Vstb} × {a} / {γR}", resistance, Unit.MOMENT, "EN 1997-1, 2.4.7.2")
        yield Step(
            "Ed",
            "{M} + {Vdst} × {a}" if np.any(effect) else "no moment acts",
            effect,
            Unit.MOMENT,
            "EN 1997-1, 2.4.7.2",
        )

    return CheckResult(resistance, effect, steps, effect_may_vanish=True)


def settlement(method: SettlementMethod, footing: Footing, preloaded: bool) -> CheckResult:
    """The limit against the settlement of the centre (EN 1997-1, 6.6), in m."""
    loaded: Contact = contact(footing)
    settled = of_all_layers(method, loaded, preloaded)
    s = settled.settlement * larger(footing.settlement_factor, 1e-12)

    def steps() -> Iterator[Step]:
        yield from load_steps(loaded)
        formula = "{V} / {A}" if footing.ground.water is None else "({V} − {U}) / {A}"
        yield Step("q", formula, gross_pressure(loaded), Unit.STRESS, label="Gross effective pressure")
        yield from settled.steps()
        yield Step("θs", "", footing.settlement_factor, label="Settlement factor")
        yield Step(
            "s", "{θs} × {s0}", s, Unit.SETTLEMENT, "EN 1997-1, 6.6.2", method.label(footing, preloaded)
        )
        yield Step("slim", "", footing.limit, Unit.SETTLEMENT)

    return CheckResult(footing.limit, s, steps, response=s)
