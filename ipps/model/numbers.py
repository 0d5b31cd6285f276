"""Exact arithmetic on times with up to three decimals, and how numbers are printed."""

from collections.abc import Iterable, Sequence

from ipps.model.limits import MAX_DECIMALS

THOUSAND: int = 10**MAX_DECIMALS


def thousandths(value: float) -> int:
    return value * THOUSAND if isinstance(value, int) else round(value * THOUSAND)


def ticks(time: float, scale: int) -> int:
    """The time at `scale` ticks to the unit, which must make it whole."""
    return time * scale if isinstance(time, int) else thousandths(time) * scale // THOUSAND


def has_few_decimals(value: float) -> bool:
    return isinstance(value, int) or thousandths(value) / THOUSAND == value


def ratio(numerator: int, denominator: int) -> float:
    """The quotient, as an int where it is whole, so that 13 never prints as 13.0."""
    whole, rest = divmod(numerator, denominator)
    return numerator / denominator if rest else whole


def exact_sum(values: Iterable[float]) -> float:
    return ratio(sum(map(thousandths, values)), THOUSAND)


def common_scale(values: Iterable[float]) -> int:
    """The smallest power of ten that makes every value whole."""
    rests = {thousandths(value) % THOUSAND for value in values if not isinstance(value, int)}
    scale = 1
    while any(rest * scale % THOUSAND for rest in rests):
        scale *= 10
    return scale


def show(value: float, decimals: int = MAX_DECIMALS) -> str:
    """A number for people: no trailing zeros and no exponent."""
    if isinstance(value, int):
        return str(value)
    text = f"{value:.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def counted(count: int, noun: str, plural: str = "") -> str:
    """'1 part', '2 parts'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def chained(names: Sequence[object], link: str) -> str:
    """'a → b → c', with the middle of a long chain left out."""
    words = list(map(str, names))
    if len(words) > 12:
        words[6:-3] = [f"… ({len(words) - 9:,} more)"]
    return f" {link} ".join(words)
