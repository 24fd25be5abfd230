"""A first ground model: the layers that most holes show, the tests behind each, a founding depth, and our doubts."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from georisk_xl.site.findings import UNKNOWN, Site, Test
from georisk_xl.site.profile import ALL, FEWEST, best_choice, highest_water, soils_at
from georisk_xl.site.soils import FINE, MADE_GROUND, UNFIT

MOST_LAYERS = 8
LEAST_DEPTH, REACH = 1.0, 10.0  # m: of a base; and below it, of the model
_STEP, _THINNEST, _NEAR, _DEEPEST_FILL = 0.1, 0.5, 3.0, 6.0  # m
_FILL = (MADE_GROUND, "TOPSOIL")
_GAMMA = 18.0


class Property(NamedTuple):
    """Fitted to `test`; or, where that is empty, typed as `mean` and `sd`."""

    name: str
    test: str = ""
    mean: float | None = None
    sd: float | None = None
    characteristic: float | None = None
    depths: tuple[float, float] | None = None  # of its tests, where they are not those of its layer


@dataclass
class Layer:
    """One layer of the model."""

    top: float
    soil: str
    properties: list[Property] = field(default_factory=list)


@dataclass
class GroundModel:
    """All that is proposed."""

    layers: list[Layer]
    depth: float = LEAST_DEPTH
    water: float | None = None
    doubts: list[str] = field(default_factory=list)

    @property
    def under_base(self) -> list[Layer]:
        """The layers that reach below the base."""
        return [
            layer
            for layer, below in zip(self.layers, [*self.layers[1:], None])
            if below is None or below.top > self.depth
        ]

    @property
    def stiffnesses(self) -> set[str]:
        """The names of those that its layers have."""
        return {each.name for layer in self.layers for each in layer.properties} & {"mv", "qc", "N", "E"}


def to_be_typed() -> GroundModel:
    """For a job with no site file."""
    return GroundModel(
        [Layer(0.0, "", [Property("gamma", mean=_GAMMA), Property("phi")])],
        doubts=["There is no site file. Type the ground on the sheet Ground."],
    )


def proposed(site: Site) -> GroundModel:
    """From the logs and tests of every hole."""
    fill = max(_fill_by_hole(site).values(), default=0.0)
    layers = _layers(site, fill + 2 * REACH)
    if fill > _DEEPEST_FILL:  # one such hole must not take every pad down with it
        usual = next((layer.top for layer in layers if layer.soil not in _FILL), fill)
        fill = max([usual, *(base for base in _fill_by_hole(site).values() if base <= _DEEPEST_FILL)])
    natural = next(
        (layer.top for layer in layers if layer.soil not in UNFIT and layer.top < fill + _NEAR), 0.0
    )
    depth = round(
        max(LEAST_DEPTH, math.ceil(max(fill + _STEP * bool(fill), natural) / _STEP - 1e-6) * _STEP), 6
    )
    layers = _within_reach(site, layers, depth)
    model = GroundModel(layers, depth, highest_water(site))
    stiffnesses = {}
    for layer, bottom in zip(layers, _bottoms(layers, depth)):
        own = [
            test for test in site.tests if layer.soil in (ALL, test.soil) and "predrilled" not in test.note
        ]
        within = [test for test in own if layer.top <= test.depth < bottom]
        weighed = any(test.quantity == "gamma" for test in within)
        layer.properties.append(
            Property("gamma", "gamma")
            if weighed
            else Property("gamma", mean=12.0 if layer.soil == "PEAT" else _GAMMA)
        )
        if bottom > depth:
            layer.properties += _strengths(layer, within, own, model.doubts)
            stiffnesses[id(layer)] = _stiffness(layer, within, own)
    if lacking := [layer for layer in model.under_base if not stiffnesses[id(layer)]]:
        model.doubts.append(
            f"No test gives the stiffness of {_named(lacking[0])}, so settlement is NOT CHECKED."
        )
    else:
        for layer in model.under_base:
            layer.properties += stiffnesses[id(layer)]
    model.doubts[:0] = _doubts(site, model, fill)
    return model


def _fill_by_hole(site: Site) -> dict[str, float]:
    return {
        stratum.location: stratum.base
        for stratum in sorted(site.strata, key=lambda stratum: stratum.base)
        if stratum.soil in _FILL
    }


def _bottoms(layers: Sequence[Layer], depth: float) -> list[float]:
    return [*(layer.top for layer in layers[1:]), max(layers[-1].top + _NEAR, depth + REACH)]


def _named(layer: Layer) -> str:
    return f"the {'ground' if layer.soil == ALL else layer.soil.lower()} from {layer.top:g} m"


def _layers(site: Site, deepest: float) -> list[Layer]:
    """The commonest soil at each depth; where holes are even, the weaker. A thin run joins the one above."""

    def commonest(depth: float) -> str | None:
        counts = Counter(
            {soil: count for soil, count in soils_at(site.strata, depth).items() if soil == soil.upper()}
        )
        return max(counts, key=lambda soil: (counts[soil], soil in UNFIT, soil in FINE, soil), default=None)

    soils = [(i, soil) for i in range(int(deepest / _STEP)) if (soil := commonest((i + 0.5) * _STEP))]
    layers: list[Layer] = []
    for soil, run in groupby(soils, lambda pair: pair[1]):
        steps = [i for i, _ in run]
        thick = len(steps) * _STEP >= _THINNEST - 1e-9 or (soil in UNFIT and len(steps) > 1)
        if not layers or (thick and soil != layers[-1].soil):
            layers.append(Layer(round(steps[0] * _STEP, 6) if layers else 0.0, soil))
    return layers or [Layer(0.0, ALL)]


def _within_reach(site: Site, layers: list[Layer], depth: float) -> list[Layer]:
    """A thick layer under the base is cut in two, so that deep tests do not speak for its top."""
    layers = [layer for layer in layers if layer.top < depth + REACH]
    base = max(i for i, layer in enumerate(layers) if layer.top <= depth)
    if layers[base].soil in _FILL:  # no log reaches below it
        layers.insert(base + 1, Layer(depth, ALL))
        base += 1
    cut, bottom = round(depth + _NEAR, 6), _bottoms(layers, depth)[base]
    depths = [
        test.depth
        for test in site.tests
        if layers[base].soil in (ALL, test.soil) and test.quantity in ("N", "su", "phi", "qc")
    ]
    if (
        bottom > cut + 1
        and min(
            sum(low <= z < high for z in depths) for low, high in ((layers[base].top, cut), (cut, bottom))
        )
        > FEWEST + 1
    ):
        layers.insert(base + 1, Layer(cut, layers[base].soil))
    return [*layers[: min(base, 2)], *layers[base:]][:MOST_LAYERS]


def _strengths(
    layer: Layer, within: Sequence[Test], own: Sequence[Test], doubts: list[str]
) -> Iterator[Property]:
    soil = UNKNOWN if layer.soil == ALL else layer.soil
    near = best_choice(soil, within) or best_choice(soil, within, 1)
    choice = near or best_choice(soil, own) or best_choice(soil, own, 1)
    if choice is None:
        assumed = (
            Property("su", "", 10.0, 3.0, 6.0)
            if soil in UNFIT
            else Property("su", "", 30.0, 9.0, 18.0)
            if soil in FINE
            else Property("phi", "", 30.0, 2.5, 26.0)
        )
        doubts.append(
            f"No test gives the strength of {_named(layer)}. A low {assumed.name} of {assumed.mean:g} is assumed: type your own."
        )
        yield assumed
        return
    count = sum(test.quantity in (choice.test, "N60" * (choice.test == "N")) for test in within)
    if not near:
        doubts.append(
            f"{_named(layer).capitalize()} has no test of strength, so it takes those of that soil at other depths."
        )
    elif count < 5:
        doubts.append(
            f"The strength of {_named(layer)} rests on {count} test{'s' * (count > 1)}, with a published range of scatter."
        )
    yield Property(choice.strength, choice.test, depths=None if near else (0.0, 100.0))
    if choice.strength == "su" and sum(test.quantity == "phi" for test in within) >= FEWEST:
        yield Property("phi", "phi")
    elif choice.strength == "phi" and soil in FINE:
        doubts.append(f"{_named(layer).capitalize()} has no test of su, so its short term is not checked.")


def _stiffness(layer: Layer, within: Sequence[Test], own: Sequence[Test]) -> list[Property]:
    fine = layer.soil in FINE or (layer.soil == ALL and any(each.name == "su" for each in layer.properties))
    for tests in (within, own):
        counts = Counter("N" if test.quantity == "N60" else test.quantity for test in tests)
        if name := next((name for name in (["mv"] if fine else ["qc", "N", "mv"]) if counts[name]), None):
            return [Property(name, name, depths=None if tests is within else (0.0, 100.0))]
    return []


def _doubts(site: Site, model: GroundModel, fill: float) -> Iterator[str]:
    depth, holes = model.depth, {stratum.location for stratum in site.strata}
    if depth > 2:
        yield f"Made ground or other unfit soil reaches {max(fill, depth - _STEP):.3g} m, so the base is put at {depth:g} m. That is deep for a pad: consider piles, or better ground."
    if filled := {hole: base for hole, base in _fill_by_hole(site).items() if base > depth}:
        yield (
            f"Made ground lies below the base in {len(filled)} of {len(holes)} holes ({', '.join(list(filled)[:6])}), down to {max(filled.values()):g} m. "
            "These sizes do not hold there: found deeper, or use piles."
        )
    poor = [
        stratum
        for stratum in site.strata
        if stratum.soil in UNFIT
        and stratum.soil not in _FILL
        and stratum.base > depth
        and stratum.top < depth + REACH / 2
    ]
    if poor:
        names = list(dict.fromkeys(stratum.location for stratum in poor))
        counted = (
            "" if any(layer.soil in UNFIT for layer in model.under_base) else " The model leaves it out."
        )
        yield f"Peat or organic soil lies below the base in {len(names)} of {len(holes)} holes ({', '.join(names[:6])}), down to {max(stratum.base for stratum in poor):g} m.{counted}"
    for layer, bottom in zip(model.layers, _bottoms(model.layers, depth)):
        found = soils_at(site.strata, max(layer.top, depth) + 0.25)
        if (
            bottom > depth
            and layer.top < depth + REACH / 2
            and layer.soil != ALL
            and found[layer.soil] < 0.7 * found.total()
        ):
            others = ", ".join(
                f"{soil.lower()} in {count}" for soil, count in found.most_common(4) if soil != layer.soil
            )
            yield f"The holes disagree on {_named(layer)}: it is in {found[layer.soil]} of {found.total()}, with {others}. One model may not fit the whole site."
    if model.layers[-1].soil == ALL:
        yield "The files name no soil under the base, so all its tests are fitted as one. Check the logs."
    known = max([stratum.base for stratum in site.strata] + [test.depth for test in site.tests])
    if known < depth + _NEAR:
        yield f"Nothing is known below {known:g} m, and the last layer is taken to go on."
    if model.water is None:
        yield "No hole records water, so it is taken at the ground."
    elif model.water < depth:
        yield f"Water has risen to {model.water:g} m, above the base. The excavation will need pumping."
    yield from (note for note in site.notes if note.startswith("Left out line"))
