"""The one error that users are meant to see."""


class InputError(ValueError):
    """Something that a person can put right. The message names the place and the cause, in plain words."""


def cause(error: OSError) -> str:
    """Return the system's reason for an error, without Python's error number and file name."""
    return (error.strerror or "the system refused").lower()


def quoted(value: object) -> str:
    """Quote a user's text for a message, and shorten it if it is long."""
    text = str(value).encode("utf-8", "replace").decode()
    return f"“{text if len(text) <= 60 else text[:57] + '…'}”"


class AmbiguityError(InputError):
    """A file can be read in several ways. `option` names the setting that decides, and `choices` its values.

    Without choices, the answer is typed. `about` is the skill, where each skill has an answer of its own.
    """

    def __init__(self, message: str, option: str, choices: dict[str, str], about: str = "") -> None:
        super().__init__(message)
        self.option, self.choices, self.about = option, choices, about


class FileAmbiguityError(AmbiguityError):
    """An ambiguity of the file as a whole. `predicate` continues a sentence whose subject is the file.

    `examples` are appended to the message. A dialog leaves them out, because its choices show them.
    """

    def __init__(
        self, predicate: str, option: str, choices: dict[str, str], about: str = "", *, examples: str = ""
    ) -> None:
        super().__init__(f"{predicate}: {examples}." if examples else predicate, option, choices, about)
        self.predicate = predicate
