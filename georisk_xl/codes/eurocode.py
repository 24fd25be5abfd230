"""EN 1997-1:2004, with the factors that its Annex A recommends, and the combinations of EN 1990:2002."""

from functools import cache

from georisk_xl.codes.actions import VARIABLE
from georisk_xl.codes.code import (
    FACTOR_NAMES,
    ActionFactors,
    Choices,
    DesignCase,
    DesignCode,
    MaterialFactors,
    ResistanceFactors,
    Rule,
)

A1 = ActionFactors(dead=1.35, live=1.5)  # table A.3
A2 = ActionFactors(dead=1.0, live=1.3)
M1 = MaterialFactors()  # table A.4
M2 = MaterialFactors(phi=1.25, c=1.25, su=1.4)
R1 = R3 = ResistanceFactors()  # table A.5
R2 = ResistanceFactors(bearing=1.4, sliding=1.1)

APPROACHES = (  # 2.4.7.3.4
    DesignCase("DA1-1", A1, M1, R1),
    DesignCase("DA1-2", A2, M2, R1),
    DesignCase("DA2", A1, M1, R2),
    DesignCase("DA2*", A1, M1, R2, eccentricity_from_unfactored_actions=True, follows=("DA2", FACTOR_NAMES)),
    DesignCase("DA3", A1, M2, R3),
)


_PERMANENT = Rule("permanent", {}, {})
_6_10 = Rule("6.10", VARIABLE, VARIABLE, "psi0")
_SEISMIC = Rule("6.12b", {"seismic": 1.0}, VARIABLE, "psi2", factored=False)
_STABILITY = (  # tables A.1 and A.15
    DesignCase(
        "EQU",
        ActionFactors(1.1, 1.5, 0.9, water=1.1),
        M1,
        R1,
        (_PERMANENT, _6_10, _SEISMIC),
        ("overturning",),
    ),
    DesignCase("UPL", ActionFactors(1.0, 1.5, 0.9), M1, R1, (_PERMANENT, _6_10, _SEISMIC), ("uplift",)),
)
SERVICE = DesignCase(
    "SLS", ActionFactors(), M1, R1, (_PERMANENT, Rule("6.14b", VARIABLE, VARIABLE, "psi0")), ("settlement",)
)
LASTING = SERVICE._replace(rules=(Rule("6.16b", {}, VARIABLE, "psi2"),))  # quasi-permanent


def _approach(name: str, *names: str) -> DesignCode:
    def cases(choices: Choices) -> tuple[DesignCase, ...]:
        def rules(case: DesignCase) -> tuple[Rule, ...]:
            if choices.combination == "6.10" or case.actions is A2:  # 6.10a and b are for set B alone
                return _PERMANENT, _6_10, _SEISMIC
            return (
                Rule("6.10a", {}, VARIABLE, "psi0"),
                Rule("6.10b", VARIABLE, VARIABLE, "psi0", dead=choices.xi),
                _SEISMIC,
            )

        return *(case._replace(rules=rules(case)) for case in APPROACHES if case.name in names), *_STABILITY

    return DesignCode(name, "EN 1997-1:2004 and EN 1990:2002", cache(cases), ("combination", "xi"))


EUROCODES = [
    _approach("EC7-DA1", "DA1-1", "DA1-2"),
    *(_approach(f"EC7-{name}", name) for name in ("DA2", "DA2*", "DA3")),
]
