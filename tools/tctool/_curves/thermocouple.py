"""The exact functions for numbers, arrays and Series."""

import sys
from typing import Any, Literal, Protocol, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

import tc
from tctool._curves.curve import Curve, Floats

Errors: TypeAlias = Literal["raise", "nan"]

_END_SLACK_C = 0.0005  # as on a board: 1768.1 has no exact float, and neither has an end given in °F


class _Labelled(Protocol):
    """A pandas Series, for a type checker that may not have pandas."""

    @property
    def index(self) -> Any: ...

    def to_numpy(self) -> Any: ...


_Series = TypeVar("_Series", bound=_Labelled)


class Thermocouple:
    """What `tctool.curve` returns. Its calls are those of a type on the board, in double precision.

    Arguments broadcast, a Series keeps its index, and NaN stays NaN. A value out of range raises
    a `tc.RangeError`, or gives NaN with `errors="nan"`.
    """

    def __init__(self, exact: Curve) -> None:
        self._exact = exact

    def __repr__(self) -> str:
        return f"<tctool type {self.name}, {self.min_c:g} to {self.max_c:g} °C>"

    @property
    def name(self) -> str:
        """The type's name."""
        return self._exact.name

    @property
    def min_c(self) -> float:
        """The start of the function's range."""
        return float(self._exact.min_c)

    @property
    def max_c(self) -> float:
        """The end of the function's range."""
        return float(self._exact.max_c)

    @property
    def calibrated_c(self) -> tuple[float, float] | None:
        """The lowest and highest point of a calibrated probe, or None if the type records none."""
        ends_c = self._exact.calibrated_c
        return ends_c and (float(ends_c[0]), float(ends_c[1]))

    @overload
    def celsius(self, emf_uv: float, cold_c: float = ..., *, errors: Errors = ...) -> float: ...
    @overload
    def celsius(self, emf_uv: _Series, cold_c: ArrayLike = ..., *, errors: Errors = ...) -> _Series: ...
    @overload
    def celsius(self, emf_uv: ArrayLike, cold_c: _Series, *, errors: Errors = ...) -> _Series: ...
    @overload
    def celsius(self, emf_uv: ArrayLike, cold_c: ArrayLike = ..., *, errors: Errors = ...) -> Floats: ...
    def celsius(self, emf_uv: Any, cold_c: Any = 0.0, *, errors: Errors = "raise") -> Any:
        """Return the probe's °C, within 1e-6 °C, from the µV at terminals that are at `cold_c`."""
        exact = self._exact
        given_uv, cold = _floats(emf_uv, errors), self._cold_c(cold_c, errors)
        cold_uv = exact.cold_uv_array(cold)
        # The usual constant of nothing is not worth a pass through a large array.
        total_uv = given_uv + cold_uv if cold_uv.ndim or cold_uv else given_uv
        t_c = exact.celsius_array(total_uv)
        if errors == "raise" and (lost := np.isnan(t_c)).any() and (lost & ~np.isnan(total_uv)).any():
            at = np.argmax(lost & ~np.isnan(total_uv))
            emf, junction_c = (np.broadcast_to(values, t_c.shape).flat[at] for values in (given_uv, cold))
            under = total_uv.flat[at] < exact.emf_uv_array(float(exact.floor_c))
            what = f"{emf:g} µV with the cold junction at {junction_c:g} °C"
            raise self._error(tc.UnderRange if under else tc.OverRange, what, float(exact.floor_c))
        return _like(t_c, emf_uv, cold_c)

    @overload
    def microvolts(self, t_c: float, cold_c: float = ..., *, errors: Errors = ...) -> float: ...
    @overload
    def microvolts(self, t_c: _Series, cold_c: ArrayLike = ..., *, errors: Errors = ...) -> _Series: ...
    @overload
    def microvolts(self, t_c: ArrayLike, cold_c: _Series, *, errors: Errors = ...) -> _Series: ...
    @overload
    def microvolts(self, t_c: ArrayLike, cold_c: ArrayLike = ..., *, errors: Errors = ...) -> Floats: ...
    def microvolts(self, t_c: Any, cold_c: Any = 0.0, *, errors: Errors = "raise") -> Any:
        """Return the µV at terminals that are at `cold_c`, for a probe at `t_c`."""
        emf_uv = self._exact.terminal_uv_array(self._probe_c(t_c, errors), self._cold_c(cold_c, errors))
        return _like(emf_uv, t_c, cold_c)

    @overload
    def seebeck(self, t_c: float, *, errors: Errors = ...) -> float: ...
    @overload
    def seebeck(self, t_c: _Series, *, errors: Errors = ...) -> _Series: ...
    @overload
    def seebeck(self, t_c: ArrayLike, *, errors: Errors = ...) -> Floats: ...
    def seebeck(self, t_c: Any, *, errors: Errors = "raise") -> Any:
        """Return the slope at `t_c`, in µV/°C."""
        return _like(self._exact.seebeck_array(self._probe_c(t_c, errors)), t_c)

    def _probe_c(self, given: Any, errors: Errors) -> Floats:
        t_c, low_c = _floats(given, errors), float(self._exact.probe_min_c)
        outside = self._outside(t_c, low_c, errors)
        if errors == "raise" and outside.any():
            first_c = t_c[outside][0]
            raise self._error(tc.UnderRange if first_c < low_c else tc.OverRange, f"{first_c:g} °C", low_c)
        return np.where(outside, np.nan, t_c)

    def _cold_c(self, given: Any, errors: Errors) -> Floats:
        t_c, low_c = _floats(given, errors), float(self._exact.cold_min_c)
        outside = self._outside(t_c, low_c, errors)
        if errors == "raise" and outside.any():
            raise self._error(tc.ColdJunctionRange, f"a cold junction of {t_c[outside][0]:g} °C", low_c)
        return np.where(outside, np.nan, t_c)

    def _outside(self, t_c: Floats, low_c: float, errors: Errors) -> np.typing.NDArray[np.bool_]:
        if errors not in ("raise", "nan"):
            raise ValueError(f'errors must be "raise" or "nan", not {errors!r}')
        return (t_c < low_c - _END_SLACK_C) | (t_c > self.max_c + _END_SLACK_C)

    def _error(self, kind: type[ValueError], what: str, low_c: float) -> ValueError:
        span = f"{low_c:g} to {self.max_c:g} °C"
        return kind(f'type {self.name}: {what} is outside the range {span}; errors="nan" gives NaN instead')


def _is_series(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # if it was never imported, nobody holds a Series
    return pandas is not None and isinstance(value, pandas.Series)


def _floats(given: Any, errors: Errors) -> Floats:
    """Return doubles, with NaN for whatever is missing or masked."""
    values = given if _is_series(given) else np.asanyarray(given)
    if values.dtype.kind in "bcmMSU":  # NumPy would make numbers of truths, times and text
        raise TypeError(f"real numbers are needed, not {values.dtype}")
    if values.dtype.kind == "O":  # as pandas reads a column that has a word such as OPEN in it
        cells = given.to_numpy(object) if _is_series(given) else np.ma.filled(values, np.nan)
        return np.array([_float(cell, errors) for cell in cells.flat], np.float64).reshape(cells.shape)
    if _is_series(given):
        return np.asarray(given.to_numpy(np.float64, na_value=np.nan))
    return np.asarray(np.ma.filled(values.astype(np.float64, copy=False), np.nan))


def _float(cell: Any, errors: Errors) -> float:
    if cell is None or cell is getattr(sys.modules.get("pandas"), "NA", None):
        return np.nan
    try:
        return float(cell)
    except ValueError:
        if errors == "nan":
            return np.nan
        raise ValueError(f'{cell!r} is not a number; errors="nan" gives NaN instead') from None


def _like(result: Floats, *arguments: Any) -> Any:
    """Return `result` as a float for plain numbers, as a Series for a Series, and otherwise as it is."""
    if series := [argument for argument in arguments if _is_series(argument)]:
        if not series[0].index.equals(series[-1].index):
            raise ValueError("the two Series have different indexes; align them first")
        return sys.modules["pandas"].Series(result, series[0].index)
    return result if result.ndim else float(result)
