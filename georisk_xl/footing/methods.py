"""The tables of methods. A record that is listed here works in every function, message and help page."""

from georisk_xl.footing.bearing.ec7 import EC7
from georisk_xl.footing.bearing.exact import EXACT
from georisk_xl.footing.bearing.fela import FELA
from georisk_xl.footing.bearing.hansen import HANSEN
from georisk_xl.footing.bearing.meyerhof import MEYERHOF
from georisk_xl.footing.bearing.prandtl import PRANDTL
from georisk_xl.footing.bearing.rigid_blocks import M1, M2
from georisk_xl.footing.bearing.terzaghi import TERZAGHI
from georisk_xl.footing.bearing.vesic import VESIC
from georisk_xl.footing.settlement.burland import BURLAND
from georisk_xl.footing.settlement.consolidation import CONSOLIDATION
from georisk_xl.footing.settlement.elastic import ELASTIC
from georisk_xl.footing.settlement.schmertmann import SCHMERTMANN

BEARING = [EXACT, M1, M2, PRANDTL, VESIC, MEYERHOF, HANSEN, EC7, TERZAGHI, FELA]
SETTLEMENT = [
    ELASTIC,
    BURLAND,
    SCHMERTMANN,
    CONSOLIDATION,
]  # a layer of another model takes the last that it can
