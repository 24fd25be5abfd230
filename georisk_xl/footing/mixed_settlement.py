"""Sand and clay in one profile: each layer settles by the method whose rows it has."""

from collections.abc import Iterator

from georisk_xl.footing import methods
from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.contact import Contact
from georisk_xl.footing.footing import Soil, Stiffness
from georisk_xl.footing.settlement.method import Settled, SettlementMethod


def method_for(soil: Soil, preferred: SettlementMethod) -> SettlementMethod | None:
    """None for a layer with no stiffness, which does not settle."""
    return next((each for each in (preferred, *reversed(methods.SETTLEMENT)) if each.can_take(soil)), None)


def of_all_layers(preferred: SettlementMethod, loaded: Contact, preloaded: bool) -> Settled:
    """The sum of each method's layers."""
    footing, ground = loaded.footing, loaded.footing.ground
    chosen = [method_for(soil, preferred) for soil in ground.layers] if len(ground.layers) > 1 else []
    used = [method for method in dict.fromkeys(chosen) if method]
    if used in ([], [preferred]):
        return preferred.settle(loaded, preloaded)
    parts = {}
    for method in used:
        own = (
            soil if each is method else soil._replace(stiffness=Stiffness())
            for soil, each in zip(ground.layers, chosen)
        )
        alone = footing._replace(ground=ground._replace(layers=tuple(own)))
        parts[method.name] = method.settle(loaded._replace(footing=alone), preloaded)
    total = sum(part.settlement for part in parts.values())

    def steps() -> Iterator[Step]:
        for name, part in parts.items():
            *between, answer = part.steps()
            yield from between
            yield answer._replace(symbol=f"s{name[:4]}", label=f"Part by {name}")
        yield Step("s0", " + ".join(f"{{s{name[:4]}}}" for name in parts), total, Unit.SETTLEMENT)

    return Settled(total, steps)
