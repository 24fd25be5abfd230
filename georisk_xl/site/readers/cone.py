"""A cone's readings, as GEF and BRO XML both give them."""

from collections.abc import Iterable, Mapping

from georisk_xl.site.findings import UNKNOWN, Site, Test


def add_cone(
    site: Site,
    location: str,
    file: str,
    lines: Iterable[Mapping[str, float | None]],
    predrilled: float,
    water: float | None = None,
) -> None:
    """Each line has length or depth in m, and any of qc, fs and u2 in kPa. None is a void reading."""
    for line in lines:
        depth = line.get("length") if line.get("depth") is None else line["depth"]
        for quantity in ("qc", "fs", "u2"):
            if quantity not in line:
                continue
            if depth is None or (value := line[quantity]) is None:
                site.left_out[f"void readings of {quantity}"] += 1
            else:
                note = "in the predrilled hole" if abs(depth) < predrilled - 1e-6 else ""
                site.add(
                    Test(location, round(abs(depth), 6), UNKNOWN, quantity, round(value, 6), file, "", note)
                )
    if predrilled > 0:
        site.notes.append(
            f"{location} was predrilled to {predrilled:g} m, so nothing is known of the ground above that."
        )
    if water is not None:
        site.add(Test(location, max(water, 0), UNKNOWN, "water", water, file))
