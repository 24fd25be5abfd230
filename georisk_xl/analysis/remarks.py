"""The faults and warnings of many footings, each said once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from georisk_xl.cells.spelling import shown
from georisk_xl.cells.values import Value
from georisk_xl.errors import GeoRiskError

_MOST_WARNINGS, _MOST_NAMES = 20, 5


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + f" and {len(names) - _MOST_NAMES} more" * (
        len(names) > _MOST_NAMES
    )


def by_footing(footings: Sequence[tuple[str, Value, GeoRiskError | None, Sequence[str]]]) -> Iterator[str]:
    """From each one's place, name, fault and warnings. The faults come first."""
    faults, sharing = defaultdict[str, list[tuple[str, str]]](list), defaultdict[str, list[str]](list)
    for where, name, fault, warnings in footings:
        if fault:
            faults[str(fault)].append((where, shown(name)))
        for warning in dict.fromkeys(warnings):
            sharing[warning].append(shown(name))
    for text, each in faults.items():
        yield f"{each[0][0]}, {listed([name for _, name in each])}, {'has' if len(each) == 1 else 'have'} no answer. {text}"
    for warning, names in list(sharing.items())[:_MOST_WARNINGS]:
        yield warning if len(names) == len(footings) > 1 else f"For {listed(names)}: {warning}"
    if len(sharing) > _MOST_WARNINGS:
        yield f"There are {len(sharing) - _MOST_WARNINGS} more warnings like these."
