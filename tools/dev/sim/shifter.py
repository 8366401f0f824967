"""What the simpler simulated chips share."""

from dev.sim.wires import SpiChip


def clamped(value: float, bits: int) -> int:
    """Return the nearest signed code of that width."""
    return min(max(round(value), -(1 << bits - 1)), (1 << bits - 1) - 1)


class Shifter(SpiChip):
    """A read-only chip, which shifts out `frame` from when CS falls."""

    frame = b""
    _unsent = b""

    def select(self) -> None:
        """Load the shift register."""
        self._unsent = self.frame

    def exchange(self, sent: bytes) -> bytes:
        """Give the next bytes, and zeros after the last."""
        answer, self._unsent = self._unsent[: len(sent)], self._unsent[len(sent) :]
        return answer.ljust(len(sent), b"\0")
