"""The table of codes. A record that is listed here works in every function of a building."""

from georisk_xl.codes.aashto import AASHTO
from georisk_xl.codes.asd import ASD
from georisk_xl.codes.code import Choices, DesignCase, DesignCode
from georisk_xl.codes.eurocode import EUROCODES

NO_CODE = DesignCode("none", "No code: β alone", lambda choices: ())
CODES = [*EUROCODES, ASD, AASHTO, NO_CODE]


def every_case() -> dict[str, DesignCase]:
    """By the name under which its factors are typed over."""
    return {case.name: case for code in CODES for case in code.cases(Choices())}
