import html
import re


def text_of(markup):
    """What a reader sees of some HTML."""
    visible = re.sub(r"<style>.*?</style>|<[^>]*>", "", markup, flags=re.S)
    return html.unescape(visible).replace("\xa0", " ")
