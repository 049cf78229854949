"""Makes short forms of names, such that no two patients or robots look alike."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import product

from rehabgym_gui.clinic.document.entries import Named, RobotEntry

_WORD = re.compile(r"\w[\w’']*")
_TAG_MARKS = re.compile(r"\(no\. |[()]")
_MOST_INITIALS = 4
_MOST_LETTERS = 3
"""Initials keep at most this many letters of one word. More would give the name away."""


def _numbered(names: Sequence[str]) -> list[str]:
    """Add a number to each name that looks like another."""
    counts = Counter(map(_normalised, names))
    taken, result = set(counts), []
    for name in names:
        shown, number = name, 0
        while counts[_normalised(name)] > 1 and _normalised(shown) in taken:
            number += 1
            shown = f"{name} {number}"
        taken.add(_normalised(shown))
        result.append(shown)
    return result


def initials(names: Sequence[str]) -> list[str]:
    """Return initials such as `A.R.` Equal ones get more letters, as in `An.R.` and `Al.R.`, or else a number."""
    words = [_main_words(name) for name in names]
    shown = [_abbreviated(each) for each in words]
    alike: defaultdict[str, list[int]] = defaultdict(list)
    for index, each in enumerate(shown):
        alike[_normalised(each)].append(index)
    for group in (group for group in alike.values() if len(group) > 1):
        for index, longer in zip(group, _most_distinct([words[index] for index in group]), strict=True):
            shown[index] = longer
    return _numbered(shown)


def shorter_by_id(entries: Sequence[Named]) -> dict[str, tuple[str, ...]]:
    """Return the shorter forms for some patients, or for some robots."""
    shorten = shorter_robot_forms if any(isinstance(each, RobotEntry) for each in entries) else shorter_forms
    return dict(zip((each.id for each in entries), shorten([each.label for each in entries]), strict=True))


def shorter_forms(names: Sequence[str]) -> list[tuple[str, ...]]:
    """Return ever shorter forms of each name: `Ana`, and then `AR`, for `Ana Ruiz`."""
    return list(_shorter_forms(tuple(_TAG_MARKS.sub(" ", name) for name in names)))


def shorter_robot_forms(names: Sequence[str]) -> list[tuple[str, ...]]:
    """Return ever shorter forms of each robot's name: `Balance 2`, and then `Bal2`. Initials would mean nothing."""
    forms = shorter_forms(names)
    briefest = _numbered([_clipped(each[0] if each[1:] else name) for name, each in zip(names, forms, strict=True)])
    return [tuple(dict.fromkeys((*each[:-1], last))) for each, last in zip(forms, briefest, strict=True)]


def _clipped(name: str) -> str:
    first, *others = _main_words(name) or ["?"]
    start = first if len(first) <= _MOST_LETTERS + 1 else first[:_MOST_LETTERS]
    return start + (_abbreviated(others).replace(".", "") if others else "")


@lru_cache(maxsize=16)  # each redraw of a chart asks again
def _shorter_forms(names: tuple[str, ...]) -> list[tuple[str, ...]]:
    by_first_word: defaultdict[str, list[set[str]]] = defaultdict(list)
    for look in map(_normalised, names):
        by_first_word[look.partition(" ")[0]].append(set(_WORD.findall(look)))
    brief = [_first_and_distinctive_words(name, by_first_word[_normalised(name).partition(" ")[0]]) for name in names]
    counts = Counter(map(_normalised, brief))
    briefest = _numbered([each.replace(".", "") for each in initials(names)])
    return [
        (short, shortest) if counts[_normalised(short)] == 1 else (shortest,)
        for short, shortest in zip(brief, briefest, strict=True)
    ]


def _normalised(text: str) -> str:
    """Normalise a text for comparison, by ignoring case, accents and spacing."""
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return " ".join("".join(letters).casefold().split())


def _main_words(name: str) -> list[str]:
    """Return the first few words of a name, and its last word."""
    words = _WORD.findall(name)
    return words[:-1][: _MOST_INITIALS - 1] + words[-1:]


def _abbreviated(words: Sequence[str], longer: int = 0, letters: int = 1) -> str:
    """Abbreviate each word to one letter, and the word at index `longer` to `letters`. A short number stays whole."""

    def cut(index: int, word: str) -> str:
        if word.isdigit() and len(word) <= _MOST_LETTERS:
            return word
        return word[0].upper() + (word[1:letters].lower() if index == longer else "") + "."

    return "".join(cut(index, word) for index, word in enumerate(words)) or "?"


def _most_distinct(group: Sequence[Sequence[str]]) -> list[str]:
    """Return the initials that tell most names of a group apart with the fewest letters."""
    choices = product(range(1, _MOST_LETTERS + 1), range(_MOST_INITIALS))
    options = ([_abbreviated(words, longer, letters) for words in group] for letters, longer in choices)
    return max(options, key=lambda option: len(set(map(_normalised, option))))


def _first_and_distinctive_words(name: str, alike: Sequence[set[str]]) -> str:
    """Shorten a name to its first word and the words that distinguish it.

    `alike` holds the words of every name with the same first word, this one included. A word that only this name has is
    enough. If there is none, every word that some of those names lack is kept.
    """
    first, _, rest = " ".join(name.split()).partition(" ")
    shared_by = {word: sum(_normalised(word) in words for words in alike) for word in _WORD.findall(rest)}
    distinctive = [word for word, count in shared_by.items() if count < len(alike)]
    own = [word for word in distinctive if shared_by[word] == 1]
    return " ".join([first, *(own[-1:] or distinctive)])
