"""Which of a gym's patients, or of those on record, each of a table's is. Only what is certain is not asked."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from rehabgym_gui.clinic.tables.meaning.people import Person

NEW, LEFT_OUT = "(new)", "(left out)"


class Candidate(NamedTuple):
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
    """A candidate's key, `NEW` or `LEFT_OUT`. None until the user has said who is meant."""
    candidates: Sequence[Candidate]
    may_be_new: bool = True
    """Not where the id is someone's already."""


def _loosely(name: str) -> tuple[str, ...]:
    """The same for `Ruiz, Ana` and `Ana Ruíz`."""
    letters = "".join(
        each for each in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(each)
    )
    return tuple(sorted(re.findall(r"\w+", letters)))


def _id_key(identifier: str) -> str:
    """Spreadsheets drop leading zeros."""
    return identifier.casefold().lstrip("0") or identifier


class Roll:
    """The patients who could be meant."""

    def __init__(self, candidates: Iterable[Candidate]) -> None:
        self._by_id, self._by_name = defaultdict(list), defaultdict(list)
        for each in candidates:
            if each.identifier:
                self._by_id[_id_key(each.identifier)].append(each)
            for name in {_loosely(name) for name in (each.name, each.label, *each.former_names)}:
                self._by_name[name].append(each)

    def match(self, person: Person) -> Match:
        has_only_id = person.identifier in ("", person.name)
        if (same_id := self._by_id.get(_id_key(person.identifier or person.name))) and (
            person.identifier or _loosely(person.name) not in self._by_name
        ):
            agrees = has_only_id or same_id[0] in self._by_name.get(_loosely(person.name), ())
            return Match(same_id[0].key if agrees and len(same_id) == 1 else None, same_id, may_be_new=False)
        alike = [each for each in self._by_name.get(_loosely(person.name), ()) if has_only_id or not each.identifier]
        name = person.name.casefold()
        same = [each for each in alike if name in (each.name.casefold(), each.label.casefold())]
        same = same or [each for each in alike if name in each.former_names]
        same = [each for each in same if not each.is_discharged] or same
        return Match(same[0].key if len(same) == 1 else None if alike else NEW, alike)

    def match_all(self, people: Iterable[Person], answers: Mapping[Person, str]) -> dict[Person, Match]:
        """Two people of the table are never one patient."""
        matches = {person: self.match(person) for person in people}
        for person, answer in answers.items():
            if (match := matches.get(person)) and answer in (NEW, LEFT_OUT, *(each.key for each in match.candidates)):
                matches[person] = match._replace(chosen=answer)
        claims = Counter(match.chosen for match in matches.values() if match.chosen not in (None, NEW, LEFT_OUT))
        answered = Counter(answers[person] for person in matches if person in answers)
        for person, match in matches.items():
            is_the_one_answer = person in answers and answered[answers[person]] == 1
            if claims[match.chosen or NEW] > 1 and not is_the_one_answer:
                matches[person] = match._replace(chosen=None)
        return matches
