"""The table of built-in models."""

import math
import re
from functools import cache

from georisk_xl.cells.spelling import keyword
from georisk_xl.footing.closed_forms import ec7, hansen, meyerhof, shared, terzaghi, vesic
from georisk_xl.problem.both_checks import BothChecks
from georisk_xl.problem.footing_model import INCLINED, PAD, REAL_STRIP, FootingModel
from georisk_xl.problem.footing_rows import PARTS, SECOND_LAYER
from georisk_xl.problem.limit_analysis import LimitAnalysisFooting
from georisk_xl.problem.quick_settlement import QuickSettlement, burland, elastic
from georisk_xl.problem.settlement import SettlingFooting
from georisk_xl.problem.uniform import Characteristics, ClosedForm, RigidBlocks, UniformFooting

_ANY = REAL_STRIP + PAD + INCLINED
_SETTLING = (*REAL_STRIP, *PAD, "thickness", "settlement_factor")
EXACT = Characteristics("Exact", spellings="characteristics martin", takes=(*REAL_STRIP, "su_gradient"))
MODELS: tuple[FootingModel, ...] = (
    EXACT,
    RigidBlocks("M1", symmetric=True, takes=REAL_STRIP),
    RigidBlocks("M2", symmetric=False, seismic=True, takes=REAL_STRIP),
    ClosedForm("Prandtl", shared.prandtl, has_weight=False, takes=REAL_STRIP),
    ClosedForm("Vesic", vesic.factors, takes=_ANY),
    ClosedForm(
        "Meyerhof", meyerhof.factors, domain=math.inf, inclined_pad_warning=meyerhof.INCLINED_PAD, takes=_ANY
    ),
    ClosedForm("Hansen", hansen.factors, domain=1 / 0.7, spellings="brinchhansen", takes=_ANY),
    ClosedForm("EC7", ec7.factors, spellings="eurocode7", takes=_ANY),
    ClosedForm("Terzaghi", terzaghi.factors, takes=REAL_STRIP + PAD),
    LimitAnalysisFooting(
        "FELA",
        seismic=True,
        takes=(*REAL_STRIP, "su_gradient", "delta", *PARTS["h"], "thickness", *SECOND_LAYER),
    ),
    SettlingFooting("Settlement"),
    QuickSettlement("Elastic", elastic, ("e", "nu"), takes=(*_SETTLING, "e_2")),
    QuickSettlement(
        "Burland", burland, ("n",), spellings="burlandburbidge burlandandburbidge", takes=_SETTLING
    ),
)
BY_DEFAULT = RigidBlocks("M1, or M2 where kh > 0", symmetric=True, seismic=True)  # in GR_BEARING
BEARING_NAMES = [model.title for model in MODELS if model.bears]
_BY_WORD = {word: model for model in MODELS for word in (keyword(model.title), *model.spellings.split())}


def model_named(text: str) -> FootingModel | None:
    return _BY_WORD.get(keyword(text))


def models_named(texts: list[str]) -> FootingModel | None:
    """One name; or a bearing model and a settlement formula, in one cell or two."""
    if len(texts) == 1 and texts[0].replace(" ", "").isalnum() and (model := model_named(texts[0])):
        return model
    words = [word.strip() for text in texts for word in re.split(r"[,;&+]| and (?!Burb)", text)]
    named = [model_named(word) if word.replace(" ", "").isalnum() else None for word in words]
    if len(named) == 2 and all(
        any(isinstance(model, kind) for model in named) for kind in (UniformFooting, QuickSettlement)
    ):
        return _both(*named)
    return None


@cache
def _both(first: FootingModel, second: FootingModel) -> FootingModel:
    return BothChecks(f"{first.title}, {second.title}", (first, second))
