"""The one matcher that says who a patient is, for files, typing, pasting and imports alike.

An id decides first, and then the name. A match that is likely but not certain is left for the user to confirm.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

NEW = "(new)"
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "\u0131": "i", "æ": "ae", "œ": "oe"})
"""Unicode does not split these into a letter and an accent."""


class Candidate(NamedTuple):
    """A known patient who could be meant."""

    key: str
    name: str
    identifier: str
    label: str
    former_names: Sequence[str] = ()
    is_discharged: bool = False
    is_absent: bool = False
    """Whether they are on record, and would join the gym."""

    @property
    def whereabouts(self) -> str:
        return ", discharged" if self.is_discharged else ", from the records" if self.is_absent else ""


class Match(NamedTuple):
    chosen: str | None
    """The key of the candidate who is certainly meant, or `NEW` if nobody could be. None if the user must say."""
    candidates: Sequence[Candidate]
    may_be_new: bool = True
    """False if the id already belongs to someone."""


def folded(text: str) -> str:
    """The text without case or accents, for searching and sorting."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=8192)
def name_key(name: str) -> tuple[str, ...]:
    """A key that is the same for `Ruiz, Ana` and `Ana Ruíz`."""
    return tuple(sorted(re.findall(r"\w+", folded(name)))) or (name,)


@lru_cache(maxsize=8192)
def _plain_key(name: str) -> tuple[str, ...]:
    """Like `name_key`, and also the same for `Søren` and `Soren`."""
    return name_key(in_plain_letters(name))


def in_plain_letters(text: str) -> str:
    return folded(text).translate(_PLAIN_LETTERS)


def id_key(identifier: str) -> str:
    """A key that ignores case, and the leading zeros that spreadsheets drop."""
    return identifier.strip().casefold().lstrip("0") or identifier


class Matcher:
    """Finds a name and an id among known patients."""

    def __init__(self, candidates: Iterable[Candidate]) -> None:
        self._by_id: dict[str, list[Candidate]] = defaultdict(list)
        self._by_name: dict[tuple[str, ...], list[Candidate]] = defaultdict(list)
        for each in candidates:
            if each.identifier:
                self._by_id[id_key(each.identifier)].append(each)
            for name in {_plain_key(name) for name in (each.name, each.label, *each.former_names)}:
                self._by_name[name].append(each)

    def match(self, name: str, identifier: str = "") -> Match:
        """Without an identifier, the name may itself be an id."""
        namesakes = self._by_name.get(_plain_key(name), [])
        has_one_text = identifier in ("", name)
        same_id = self._by_id.get(id_key(identifier or name))
        if same_id and (identifier or not namesakes):
            is_certain = len(same_id) == 1 and (has_one_text or same_id[0] in namesakes)
            return Match(same_id[0].key if is_certain else None, same_id, may_be_new=False)
        alike = [each for each in namesakes if has_one_text or not each.identifier]
        same = _spelt_the_same(name.casefold(), alike)
        alike += [each for each in namesakes if each not in alike and _was_called(each, name)]
        return Match(same[0].key if len(same) == 1 else None if alike else NEW, alike)


def _was_called(candidate: Candidate, name: str) -> bool:
    """A former name may be that of a merged record. That had an id of its own, so another id does not rule it out."""
    return _plain_key(name) in map(_plain_key, candidate.former_names)


def _spelt_the_same(name: str, alike: Sequence[Candidate]) -> list[Candidate]:
    """A present name comes before a former one, and a patient in therapy before one who is discharged."""
    same = [each for each in alike if name in (each.name.casefold(), each.label.casefold())]
    same = same or [each for each in alike if name in each.former_names]
    return [each for each in same if not each.is_discharged] or same
