"""Short forms of names, none of which leaves two patients or two robots looking alike."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import product

_WORD = re.compile(r"\w[\w’']*")
_TAG_MARKS = re.compile(r"\(no\. |[()]")
_MOST_INITIALS = 4
_MOST_LETTERS = 3
"""Of one word. More would give the name away."""


def _numbered(names: Sequence[str]) -> list[str]:
    """Names that look alike all get a number."""
    counts = Counter(map(_look, names))
    taken, result = set(counts), []
    for name in names:
        shown, number = name, 0
        while counts[_look(name)] > 1 and _look(shown) in taken:
            number += 1
            shown = f"{name} {number}"
        taken.add(_look(shown))
        result.append(shown)
    return result


def initials(names: Sequence[str]) -> list[str]:
    """Such as `A.R.` Those who share them get more letters, as in `An.R.` and `Al.R.`, or failing that a number."""
    words = [_main_words(name) for name in names]
    shown = [_abbreviated(each) for each in words]
    alike: defaultdict[str, list[int]] = defaultdict(list)
    for index, each in enumerate(shown):
        alike[_look(each)].append(index)
    for group in (group for group in alike.values() if len(group) > 1):
        for index, longer in zip(group, _most_telling([words[index] for index in group]), strict=True):
            shown[index] = longer
    return _numbered(shown)


def shorter_forms(names: Sequence[str]) -> list[tuple[str, ...]]:
    """For each name, what may stand for it in ever less room: `Arm 2`, and then `AR2`, for `Arm robot 2`."""
    return list(_shorter_forms(tuple(_TAG_MARKS.sub(" ", name) for name in names)))


@lru_cache(maxsize=16)  # each redraw of a chart asks again
def _shorter_forms(names: tuple[str, ...]) -> list[tuple[str, ...]]:
    by_first_word: defaultdict[str, list[set[str]]] = defaultdict(list)
    for look in map(_look, names):
        by_first_word[look.partition(" ")[0]].append(set(_WORD.findall(look)))
    brief = [_first_and_telling_words(name, by_first_word[_look(name).partition(" ")[0]]) for name in names]
    counts = Counter(map(_look, brief))
    briefest = _numbered([each.replace(".", "") for each in initials(names)])
    return [
        (short, shortest) if counts[_look(short)] == 1 else (shortest,)
        for short, shortest in zip(brief, briefest, strict=True)
    ]


def _look(text: str) -> str:
    """What a glance takes in: not case, accents or spacing."""
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return " ".join("".join(letters).casefold().split())


def _main_words(name: str) -> list[str]:
    """The first few, and the last."""
    words = _WORD.findall(name)
    return words[:-1][: _MOST_INITIALS - 1] + words[-1:]


def _abbreviated(words: Sequence[str], longer: int = 0, letters: int = 1) -> str:
    """The word at `longer` keeps so many letters, and the others one. A short number stays whole."""

    def cut(index: int, word: str) -> str:
        if word.isdigit() and len(word) <= _MOST_LETTERS:
            return word
        return word[0].upper() + (word[1:letters].lower() if index == longer else "") + "."

    return "".join(cut(index, word) for index, word in enumerate(words)) or "?"


def _most_telling(group: Sequence[Sequence[str]]) -> list[str]:
    """The initials that tell most of a group apart, with the fewest letters."""
    choices = product(range(1, _MOST_LETTERS + 1), range(_MOST_INITIALS))
    options = ([_abbreviated(words, longer, letters) for words in group] for letters, longer in choices)
    return max(options, key=lambda option: len(set(map(_look, option))))


def _first_and_telling_words(name: str, alike: Sequence[set[str]]) -> str:
    """The first word, with a word that no other name that begins so has, or else with all that some lack.

    `alike` has the words of each name that begins so, this one included.
    """
    first, _, rest = " ".join(name.split()).partition(" ")
    shared_by = {word: sum(_look(word) in words for words in alike) for word in _WORD.findall(rest)}
    telling = [word for word, count in shared_by.items() if count < len(alike)]
    own = [word for word in telling if shared_by[word] == 1]
    return " ".join([first, *(own[-1:] or telling)])
