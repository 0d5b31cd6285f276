import html
import json
import re


def handed_in(page, answers, saved="2026-01-01T10:00:00.000Z", **changes):
    """The file that a student's page saves."""
    blank = json.loads(html.unescape(re.search('data-blank="(.*?)"', page.decode())[1]))
    return json.dumps(blank | {"answers": answers, "saved": saved} | changes).encode()
