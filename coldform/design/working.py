"""What a design method answers: a strength, and the steps by which an engineer can follow it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

LimitState = Literal["local", "distortional", "global"]


class Step(NamedTuple):
    """One intermediate value, in N and mm.

    ``topic`` names its part of the calculation and the clause, ``kind`` its dimension and ``rule`` its formula.
    """

    topic: str
    symbol: str
    value: float
    kind: str
    rule: str


class Working:
    """Collects the steps of one calculation."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._topic = ""

    def topic(self, title: str) -> None:
        self._topic = title

    def __call__(self, symbol: str, value: float, rule: str = "", kind: str = "") -> float:
        """Record a value, and return it."""
        self.steps.append(Step(self._topic, symbol, float(value), kind, rule))
        return value


@dataclass(frozen=True)
class Strength:
    """A nominal strength.

    Attributes:
        nominal: In N for a column, and N mm for a beam.
        governs: The limit state that sets it.
        steps: The intermediate values, in order.
        exceeded: Each of the method's limits of applicability that the member is beyond.
        cautions: Anything else that makes the strength doubtful.
    """

    nominal: float
    governs: LimitState
    steps: tuple[Step, ...] = ()
    exceeded: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    def value(self, symbol: str, topic: str = "") -> float:
        """Return the last step with a symbol, among those whose topic starts with ``topic``."""
        for step in reversed(self.steps):
            if step.symbol == symbol and step.topic.startswith(topic):
                return step.value
        raise KeyError(symbol)


class NoRuleError(Exception):
    """A method has nothing to say about this member. Its strength is left empty, with this as the reason."""
