"""CP-SAT variables, each made with its value in the best schedule so far."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, Domain, IntVar


class Variables:
    """The values are kept to derive others from, and are the solver's hint if `is_hint`."""

    def __init__(self, model: CpModel, is_hint: bool) -> None:
        self.model, self._is_hint = model, is_hint
        self._hints: dict[int, int] = {}

    def hint(self, variable: IntVar) -> int:
        return self._hints[variable.index]

    def new(self, domain: Domain, hint: int) -> IntVar:
        variable = self.model.new_int_var_from_domain(domain, "")
        self._hints[variable.index] = hint
        if self._is_hint:
            self.model.add_hint(variable, hint)
        return variable

    def flag(self, hint: bool) -> IntVar:
        return self.new(Domain(0, 1), int(hint))

    def after(self, earlier: Sequence[IntVar], low: int, high: int, hint: int = 0) -> IntVar:
        """A variable that is at least each of `earlier`."""
        variable = self.new(Domain(low, high), max(low, hint, *map(self.hint, earlier)))
        for each in earlier:
            self.model.add(each <= variable)
        return variable
