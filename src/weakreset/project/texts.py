"""Colours and mathematics that matplotlib would fail on are named before any job starts."""

from collections.abc import Iterator

from weakreset.errors import Key, WeakresetError, excerpt
from weakreset.project.keys import FigureKeys


def check_texts(figure: FigureKeys) -> None:
    """The error's key is that under the figure."""
    for key, text in _texts(figure):
        if key[-1] == "color":
            _check_color(text, key)
        elif "$" in text:
            _check_mathematics(text, key)


def _texts(figure: FigureKeys) -> Iterator[tuple[Key, str]]:
    for key, keys in (figure.all_layers() | figure.all_panels()).items():
        for name, text in keys.plain(
            include={"xlabel", "ylabel", "title", "label", "color"}
        ).items():
            yield (*key, name), text
        for method, look in (keys.methods or {}).items():
            for name, text in look.plain(include={"label", "color"}).items():
                yield (*key, "methods", method, name), text


def _check_color(text: str, key: Key) -> None:
    from matplotlib.colors import is_color_like  # slow to import

    if not is_color_like(text):
        message = "is not a colour. Write a name such as red, or '#cc2529' in quotes."
        raise WeakresetError(message, key)


def _check_mathematics(text: str, key: Key) -> None:
    from matplotlib.cbook import is_math_text
    from matplotlib.font_manager import FontProperties, findfont, get_font
    from matplotlib.mathtext import MathTextParser

    if not is_math_text(text):
        return
    # Beside mathematics there is no other font.
    properties = FontProperties(family=["STIXGeneral"], math_fontfamily="stix")
    font = get_font(findfont(properties))
    if lacking := [c for c in text if c.isprintable() and not font.get_char_index(ord(c))]:
        message = f"has '{lacking[0]}', which its font lacks. Write that as mathematics too."
        raise WeakresetError(message, key)
    try:
        for line in filter(is_math_text, text.splitlines()):
            MathTextParser("path").parse(line, prop=properties)
    except ValueError:
        message = (
            f"has mathematics that matplotlib cannot set: {excerpt(text)}. Check it, "
            "or write \\$ for a dollar."
        )
        raise WeakresetError(message, key) from None
