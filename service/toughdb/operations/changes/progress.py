"""How an operation tells a front where it stands."""


class Progress:
    """This one shows nothing. A front overrides it."""

    def stage(self, name: str, total: int | None = None) -> None:
        """A stage begins. `total` is its number of steps, where that is known."""

    def advance(self, steps: int) -> None:
        """Steps of the current stage are done."""


SILENT = Progress()
