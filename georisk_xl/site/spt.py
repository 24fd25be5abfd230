"""The standard penetration test: what counts as a value, and the hammer's energy."""

import re

from georisk_xl.site.findings import FROM_N, WEIGHT_OF_HAMMER, Site, Test

_SHORT_DRIVE = re.compile(r"(?i)\d\s*(/|for)\s*(\d+(\.\d+)?\s*(mm|cm|in|\")|\d+(\.\d+)?$)|\bref|aband|bounc")


def is_short_drive(reported: str) -> bool:
    """Whether a result such as 50/40mm or (12,13/50 for 85mm) says that the drive stopped early."""
    return bool(_SHORT_DRIVE.search(re.sub(r"(?i)(/|for)\s*300\s*mm", "", reported.strip())))


def add_spt(site: Site, test: Test, energy: float | None = None) -> None:
    """Adds N as it was reported, and N60 where the hammer's energy ratio is known, in percent."""
    if isinstance(reported := test.value, str):
        if re.fullmatch(r"(?i)w\.?o?\.?[hr]\.?(\s*/.*)?|weight of (hammer|rods?)", reported.strip()):
            test = test._replace(value=0.0, note=WEIGHT_OF_HAMMER)
        elif (
            whole := re.fullmatch(r"(?i)(?:.*\s)?N\s*=\s*(\d+)(?:\s*\(.*)?", reported)
        ) and not is_short_drive(reported):
            test = test._replace(value=float(whole[1]))
    if energy is not None and not 25 <= energy <= 100:
        site.left_out["hammer energies outside 25 to 100%"] += 1
        energy = None
    if energy is None or isinstance(test.value, str) or not 0 <= test.value <= 300:
        site.add(test)
        return
    site.add(test._replace(note="; ".join(filter(None, (test.note, f"energy {energy:.6g}%")))))
    site.add(test._replace(quantity="N60", value=round(test.value * energy / 60, 6), note=FROM_N))


def energy_in(note: str) -> float:
    """The energy ratio that `add_spt` noted, in percent; 60 where there is none."""
    found = re.search(r"energy (\d+(?:\.\d+)?) ?%", note)
    return float(found[1]) if found else 60.0
