"""The tolerance of wire at a temperature."""

from tctool._tolerances.facts import bands

HALF_OF_K = ("KP", "KN")  # the only single legs to which ASTM E230 gives a tolerance


def tolerance_c(type_name: str, t_c: float, grade: str, cryogenic_wire: bool = False) -> float | None:
    """Return ± °C for one of GRADES, or None where the standard defines none."""
    for band in bands(type_name):
        if band.grade == grade and band.t_min_c <= t_c <= band.t_max_c:
            if band.on_request and not cryogenic_wire:
                continue
            return band.tolerance_c(t_c)
    return None


def leg_tolerance_uv(leg: str, t_c: float, grade: str) -> float | None:
    """Return ± µV for a single leg against Pt-67, or None where the standard defines none."""
    from tctool._curves import catalog  # brings NumPy and mpmath, which the other wire facts do without

    pair_c = tolerance_c("K", t_c, grade) if leg in HALF_OF_K and not grade.isdigit() else None
    return None if pair_c is None else pair_c * float(catalog.curve("K").seebeck(t_c)) / 2
