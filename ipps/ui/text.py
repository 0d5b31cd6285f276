"""Users' text, made safe for Markdown and HTML."""

import re
from html import escape

from ipps.errors import IppsError, PluginError

__all__ = ["escape", "md", "md_error"]

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji codes, arrows and web addresses even in escaped text. An invisible
# word joiner inside them keeps them as typed.
_FOUND_ANYWAY = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[<>~-])(?=[>=-])")


def md(text: object) -> str:
    """For everything that Streamlit reads as Markdown: labels, captions, messages, help."""
    return _PUNCTUATION.sub(r"\\\g<0>", _FOUND_ANYWAY.sub("\u2060", str(text)))


def md_error(error: IppsError) -> str:
    if isinstance(error, PluginError):  # It quotes source code, whose lines and spaces matter.
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", str(error)))])
        return f"A plugin failed.\n\n{fence}text\n{error}\n{fence}"
    lines = [md(line) for line in str(error).splitlines()]
    return lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines)
