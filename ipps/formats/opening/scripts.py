"""Tell a program or a model's data from other text."""

import re

COMMENT = re.compile(r"(?:%|#|//).*|/\*(?s:.*?)(?:\*/|\Z)")
_ARRAY = re.compile(
    r"""[\w\]] *= *\s*(?:array\dd *\(|(?:np\.)?array\(|\[|\{\s*["'(])|\A\s*\[\s*[\[(]"""
)


def assigns_arrays(text: str) -> bool:
    return bool(_ARRAY.search(COMMENT.sub("", text[:20_000])))
