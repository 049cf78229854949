"""Keeps names in Arabic or Hebrew from turning the words, digits and arrows beside them round."""

import re

_MARK = "\u200e"
_LETTERS = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
_PHRASE = re.compile(f"{_MARK}?([{_LETTERS}]+(?:[ \u200c\u200d]+[{_LETTERS}]+)*){_MARK}?")


def isolated(text: str) -> str:
    """Put a left-to-right mark on both sides of each right-to-left phrase. It is for display, in text or HTML."""
    return text if text.isascii() else _PHRASE.sub(f"{_MARK}\\1{_MARK}", text)
