"""The failures that are the user's to mend."""


class InputError(ValueError):
    """Bad input. The command prints the message as one line, without a traceback."""


class CurveError(InputError):
    """A curve that cannot go on a board. The advice is for whoever wrote its coefficients."""

    def __init__(self, problem: str, advice: str) -> None:
        super().__init__(problem, advice)
        self.problem, self.advice = problem, advice

    def __str__(self) -> str:
        return f"{self.problem}; {self.advice}"


class OptionNeededError(InputError):
    """A file that leaves a doubt. The message names the option that settles it."""
