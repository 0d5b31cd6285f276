import html
import re

from ipps.search.task import Monitor
from ipps.teaching.frames.sources import frame_source


def text_of(markup):
    """What a reader sees of some HTML."""
    visible = re.sub(r"<style>.*?</style>|<[^>]*>", "", markup, flags=re.S)
    return html.unescape(visible).replace("\xa0", " ").replace("\u2009", "")


def whole_reel(run):
    frames = frame_source(run, workers=1)
    while not frames.recording.ended:
        frames.recording.advance(Monitor())
    return frames
