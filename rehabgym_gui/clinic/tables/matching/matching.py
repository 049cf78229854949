"""Matches all the people of a table to known patients, with the user's answers."""

from collections import Counter
from collections.abc import Iterable, Mapping

from rehabgym_gui.clinic.basics.identity import NEW, Match, Matcher
from rehabgym_gui.clinic.tables.meaning.people import Person

__all__ = ["LEFT_OUT", "NEW", "Match", "match_all"]

LEFT_OUT = "(left out)"


def match_all(matcher: Matcher, people: Iterable[Person], answers: Mapping[Person, str]) -> dict[Person, Match]:
    """Two people of the table are never matched to one patient. An answer may also be `LEFT_OUT`."""
    matches = {person: matcher.match(*person) for person in people}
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
