"""From the names that a user types to a built-in model."""

import re

from georisk_xl.cells.spelling import keyword
from georisk_xl.footing import methods
from georisk_xl.footing.bearing.fela import FELA
from georisk_xl.problem.builtin.limit_analysis import LimitAnalysisFooting
from georisk_xl.problem.builtin.model import FootingModel, footing_model
from georisk_xl.problem.builtin.settlement_by_elements import SettlingFooting

_BY_ELEMENTS = {"fela": LimitAnalysisFooting("FELA", FELA), "settlement": SettlingFooting("Settlement")}


def bearing_names() -> list[str]:
    return [method.name for method in methods.BEARING]


def model_names() -> list[str]:
    return [*bearing_names(), "Settlement", *(method.name for method in methods.SETTLEMENT)]


def model_named(text: str) -> FootingModel | None:
    word = keyword(text)
    if word in _BY_ELEMENTS:
        return _BY_ELEMENTS[word]
    for bearing in methods.BEARING:
        if word == keyword(bearing.name) or word in bearing.spellings.split():
            return footing_model(bearing, None)
    for settlement in methods.SETTLEMENT:
        if word == keyword(settlement.name) or word in settlement.spellings.split():
            return footing_model(None, settlement)
    return None


def models_named(texts: list[str]) -> FootingModel | None:
    """One name; or a bearing formula and a settlement formula, in one cell or two."""
    if len(texts) == 1 and texts[0].replace(" ", "").isalnum() and (model := model_named(texts[0])):
        return model
    words = [word.strip() for text in texts for word in re.split(r"[,;&+]| and (?!Burb)", text)]
    if len(words) != 2:
        return None
    first, second = (model_named(word) if word.replace(" ", "").isalnum() else None for word in words)
    if not (first and second) or first.takes_fields or second.takes_fields:
        return None
    bearing, settlement = first.bearing or second.bearing, first.settlement or second.settlement
    return footing_model(bearing, settlement, bool(first.settlement)) if bearing and settlement else None
