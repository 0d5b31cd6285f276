import html
import re

from ipps.search.task import Monitor
from ipps.teaching.frames.reels import open_reel


def text_of(markup):
    """What a reader sees of some HTML."""
    visible = re.sub(r"<style>.*?</style>|<[^>]*>", "", markup, flags=re.S)
    return html.unescape(visible).replace("\xa0", " ").replace("\u2009", "")


def whole_reel(run):
    reel = open_reel(run, workers=1)
    while not reel.recording.ended:
        reel.recording.advance(Monitor())
    return reel
