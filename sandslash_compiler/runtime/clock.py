"""Charges each moment of a job to one phase."""

from time import perf_counter


class Clock:
    """The seconds of each phase so far."""

    def __init__(self) -> None:
        self.seconds = {"load": 0.0, "compile": 0.0, "mine": 0.0, "write": 0.0}
        self.phase: str | None = None
        self._since = 0.0

    def switch_to(self, phase: str | None) -> str | None:
        """Charge the time from now on to this phase, or to none. Gives the phase that was left."""
        now, left = perf_counter(), self.phase
        if left:
            self.seconds[left] += now - self._since
        self.phase, self._since = phase, now
        return left
