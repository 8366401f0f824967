"""What a heading says: which quantity its column holds, and in what unit."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache

from tctool._curves.units import ANY_SPELLING, Kind, Unit, find_unit
from tctool._words import fold


@dataclass(frozen=True)
class Role:
    """A quantity that a command looks for. `--NAME-column` and `--NAME-unit` settle any doubt."""

    name: str
    noun: str
    kinds: tuple[Kind, ...]  # empty for a column of text


EMF = Role("emf", "voltage", (Kind.VOLTAGE,))
COLD = Role("cold", "cold junction", (Kind.TEMPERATURE,))
TEMPERATURE = Role("temperature", "true temperature", (Kind.TEMPERATURE,))
REFERENCE = Role("reference", "reference's reading", (Kind.VOLTAGE, Kind.TEMPERATURE))
SHOWN = Role("shown", "shown temperature", (Kind.TEMPERATURE,))
DEVIATION = Role("deviation", "deviation", (Kind.VOLTAGE, Kind.TEMPERATURE))
CORRECTION = Role("correction", "correction", (Kind.VOLTAGE, Kind.TEMPERATURE))
DIFFERENCE = Role("difference", "difference", ())  # one of those two, under a heading that does not say which
UNCERTAINTY = Role("uncertainty", "uncertainty", (Kind.VOLTAGE, Kind.TEMPERATURE))
FIXED_POINT = Role("fixed-point", "fixed point", ())
RUN = Role("run", "run", ())

MEASURED = (EMF, DEVIATION, CORRECTION, SHOWN)


@dataclass(frozen=True)
class Heading:
    """A heading, understood."""

    role: Role | None
    unit: Unit | None
    outright: bool  # it names the role itself, and so beats a heading that only has a fitting unit
    bare_unit: bool  # it is a unit and nothing else
    words: frozenset[str]

    def role_among(self, roles: Sequence[Role]) -> Role | None:
        """Return the role. Where no true temperature is looked for, a plain one is what was shown."""
        if self.role is TEMPERATURE and REFERENCE in roles and self.words & _REFERENCE_WORDS:
            return REFERENCE
        if self.role is TEMPERATURE and TEMPERATURE not in roles and SHOWN in roles:
            return None if self.words & (TRUE_WORDS | _UNMEASURED_WORDS) else SHOWN
        return self.role


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_TEMPERATURE_WORDS = _words("t temp temperature temperatur température temperatura θ")
_TIME_WORDS = _words("t ms s sec min h")
_VOLTAGE_WORDS = _words("emf emk fem voltage spannung thermospannung tension")
_JUNCTION_WORDS = _words(
    "coldjunction cj cjc cjt tcj tcold rj vergleichsstelle ptemp"
)  # the last is Campbell's
# These name a cold junction only with words of the next set: "cold water" and "terminal 2 hall" do not.
_COLD_WORDS = _words("cold terminal terminals")
_NEUTRAL_WORDS = _TEMPERATURE_WORDS | _words(
    "ref reference end block strip tc ch channel sensor avg mean in deg of the"
)
_UNCERTAINTY_WORDS = _words("uncertainty uncert unc sigma σ ± sd stdev stddev")
_DEVIATION_WORDS = _words("deviation δe error")
# These are deviations only beside words of the next set: "Dev1/ai0" and "tension de sortie" are not.
_SHORT_DEVIATIONS = _words("dev de")
_BESIDE_DEVIATIONS = _words("dev de e emf t")
_CORRECTION_WORDS = _words("correction corrections korrektur korrektion")
_DIFFERENCE_WORDS = _words("δ δt delta diff difference offset corr")
_LIMIT_WORDS = _words("tolerance limit limits permissible allowed allowable mpe")
_SHOWN_WORDS = _words("shown shows indicated indication reading displayed display uut dut")
_REFERENCE_WORDS = _words("reference ref standard")
TRUE_WORDS = _REFERENCE_WORDS | {"true", "actual"}
SET_POINT_WORDS = _words("set setpoint setting sp sv soll sollwert target nominal")
_UNMEASURED_WORDS = SET_POINT_WORDS | _words("internal board cpu chip die panel")
_OTHER_VOLTAGES = _words(
    "battery batt bat vbat supply vcc vdd heater vref nominal table "
    "vin vbus vsys excitation shunt pressure strain load humidity solar"
)
_OTHER_TEMPERATURES = _words("ambient room lab")

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
COVERAGE_FACTOR = re.compile(r"\bk ?= ?([1-9](?:[.,]\d+)?)")
_TRAILING_UNIT = re.compile(rf"(?:^|(?P<sign> ?[/,_] ?| in |(?=°))|[ -])(?P<unit>{ANY_SPELLING})$")
_TYPE = re.compile(r"\b(?:type?[ _-]?[a-z]|[a-z][ _-]type)(?![a-z])")  # the K of "type K" is no kelvin
_TRUE_MINUS = re.compile(
    r"(?:true|actual|ref\w*|standard|std)(?: ?[-\u2013\u2212] ?| minus )(?!junction|temp)"
)
_LAST_LETTER = re.compile(r"(?:^|[(\[]|(?<!deg)(?<! in)[ _/,-])([kc])[)\]]?$")
_WORD = re.compile(r"[^\W\d_]+|±")


def _split(text: str) -> tuple[frozenset[str], Unit | None, bool]:
    """Return the words of a folded heading, its unit, and whether it has some other unit."""
    units, rest = set(), text
    for bracket in _BRACKETS.finditer(text):
        for part in re.split("[,;]", bracket[1]):
            if unit := find_unit(part.strip("± ").removeprefix("in ")):
                units.add(unit)
                rest = rest.replace(bracket[0], " ")
    if units:  # two that contradict each other are as good as none
        return frozenset(_WORD.findall(rest)), units.pop() if len(units) == 1 else None, False
    plain = _BRACKETS.sub(" ", text).strip(" ,:")
    if match := _TRAILING_UNIT.search(plain):
        words = frozenset(_WORD.findall(plain[: match.start()]))
        # A lone letter may be a label ("probe C", "channel F") or a symbol ("V").
        named = words & (_TEMPERATURE_WORDS | _VOLTAGE_WORDS | _JUNCTION_WORDS | _COLD_WORDS)
        if len(match["unit"]) > 1 or match["sign"] is not None or named:
            return words, find_unit(match["unit"]), False
    return frozenset(_WORD.findall(text)), None, bool(re.search(r"[(\[/]", text))


def _difference(text: str, words: frozenset[str]) -> Role | None:
    """Return which kind of difference a heading names, if any."""
    deviation = words & _DEVIATION_WORDS or (words & _SHORT_DEVIATIONS and words <= _BESIDE_DEVIATIONS)
    if words & _CORRECTION_WORDS:
        return DIFFERENCE if deviation else CORRECTION
    if deviation:
        in_doubt = _TRUE_MINUS.search(text) or words & {"max", "maximum", "std", "abs"}
        return DIFFERENCE if in_doubt else DEVIATION
    both_sides = words & TRUE_WORDS and words & _SHOWN_WORDS and re.search(r"\w ?[-\u2013\u2212] ?\w", text)
    return DIFFERENCE if words & _DIFFERENCE_WORDS or (both_sides and "reading" not in words) else None


def _role(
    text: str, words: frozenset[str], unit: Unit | None, foreign_unit: bool
) -> tuple[Role | None, bool]:
    kind = unit.kind if unit else None
    if words & _UNCERTAINTY_WORDS or words >= {"std", "dev"}:
        return UNCERTAINTY, True
    if words & _LIMIT_WORDS or "per" in words:  # the K of "µV per K" is no temperature
        return None, False
    cold = (
        words & _JUNCTION_WORDS
        or (words & {"junction", "junc", "jct"} and words & {"cold", "reference", "ref"})
        or (words & _COLD_WORDS and words <= _COLD_WORDS | _NEUTRAL_WORDS | _VOLTAGE_WORDS)
    )
    if (difference := _difference(text, words)) and (unit or words & {"deviation", "correction"}):
        return None if cold else difference, True
    if cold and kind is not Kind.VOLTAGE and not words & _VOLTAGE_WORDS:
        return COLD, True
    if kind is Kind.VOLTAGE or (not unit and (words & _VOLTAGE_WORDS or words in ({"e"}, {"v"}, {"u"}))):
        other = words & _OTHER_VOLTAGES or (cold and not words & {"terminal", "terminals"})
        return None if other else REFERENCE if words & _REFERENCE_WORDS else EMF, "emf" in words
    if words == {"u"}:
        return UNCERTAINTY, False
    if words & {"point", "fixedpoint", "fp"} and not unit and not words & (_TEMPERATURE_WORDS | {"set"}):
        return FIXED_POINT, words != {"point"}
    if kind is Kind.TEMPERATURE or (
        words & _TEMPERATURE_WORDS and not (foreign_unit and words <= _TIME_WORDS)
    ):
        if words & _OTHER_TEMPERATURES:
            return None, False
        if words & _SHOWN_WORDS and not words & TRUE_WORDS:
            return SHOWN, True
        return TEMPERATURE, bool(words & {"true", "actual"})
    if words & {"run", "bath"} and not words & {"time", "date"}:
        return RUN, "run" in words
    return None, False


@lru_cache(maxsize=4096)
def read_heading(cell: str) -> Heading:
    """Return what `cell` says as a heading."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", cell[:200])  # ColdJunction, but not mV
    text = _TYPE.sub(" ", fold(spaced)).replace("e.m.f.", "emf").replace("+/-", "±").replace("∆", "δ")
    words, unit, foreign_unit = _split(COVERAGE_FACTOR.sub("", text).strip())
    role, outright = (
        (UNCERTAINTY, True) if COVERAGE_FACTOR.search(text) else _role(text, words, unit, foreign_unit)
    )
    return Heading(role, unit, outright, find_unit(text.strip("()[] ")) is not None, words)


def doubtful_letter(cell: str, types: Collection[str]) -> str | None:
    """Return the K or C that ends a heading, if it may be a type, such as one of `types`, and no unit."""
    text, heading = fold(cell), read_heading(cell)
    if not (match := _LAST_LETTER.search(text)) or not heading.unit or heading.unit.key != match[1]:
        return None
    of_wire = re.search(r"(?<![a-z])(?:tc|thermocouple)[ _]?\d*(?:[ _-]k$|( ?[(\[]k))", text)
    is_named = heading.outright or heading.words & _TEMPERATURE_WORDS
    doubtful = (of_wire and not of_wire[1]) or (not is_named and (of_wire or match[1].upper() in types))
    return match[1].upper() if doubtful else None
