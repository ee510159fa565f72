"""The errors that users see. Each is one message: the place, the cause and the remedy."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

Key = tuple[str, ...]


class WeakresetError(Exception):
    """Something is wrong with a model, a study or a stored result."""

    def __init__(self, message: str, key: Key = (), place: str = "") -> None:
        super().__init__(message, key, place)
        self.message = message
        self.key = key
        self.place = place

    def __str__(self) -> str:
        return f"{self.place or '.'.join(self.key)} {self.message}".strip()


class Unavailable(WeakresetError):
    """A method does not apply to this study, or cannot vouch for its answer."""


class TooRare(Unavailable):
    """No simulation would finish either, so that is no remedy."""


class NoSuchRow(WeakresetError):
    """A result lacks the row or the curve that was asked for, or has several."""


@contextmanager
def at(*key: str) -> Iterator[None]:
    """Prefix this key to the key of any error from the block that has no place in a file yet."""
    try:
        yield
    except WeakresetError as error:
        if error.place:
            raise
        raise type(error)(error.message, (*key, *error.key)) from None


@contextmanager
def plain_errors() -> Iterator[None]:
    """End the program with one message for whatever is no fault of ours."""
    try:
        yield
    except WeakresetError as error:
        message, status = str(error), 2
    except BrokenPipeError:
        raise
    except OSError as error:
        place = error.filename or "A file"
        message, status = f"{place}: {error.strerror}. Check the path and the disk.", 2
    except MemoryError:
        message, status = "The memory ran out. Ask for fewer methods, curves or realisations.", 2
    except KeyboardInterrupt:
        message, status = "Stopped.", 130
    else:
        return
    print(message, file=sys.stderr)
    sys.exit(status)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The closest of `known` to a misspelt `word` as a question, or else the whole choice."""
    names = list(known)
    by_lower_case = {name.lower(): name for name in names}
    if close := get_close_matches(word.lower(), by_lower_case, n=1):
        return f"Did you mean '{by_lower_case[close[0]]}'?"
    return f"Choose from: {', '.join(names)}." if names else "Nothing is defined here."


def excerpt(text: str) -> str:
    """User text, made short and printable enough to quote in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
