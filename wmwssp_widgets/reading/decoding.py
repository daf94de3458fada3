"""From the bytes of a text file to clean text."""

import codecs
import re
import unicodedata

from wmwssp_widgets.compute.common.messages import InputError, Phrase

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]|\A%PDF|\A\{\\rtf")
_MARKUP = re.compile(r"\s*+(<(\?xml|!doctype|html|table)|\[?\s*\{\s*\")", re.IGNORECASE)
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00\x1a\ufeff\u200b\u200e\u200f]")
_CODE_FENCE = re.compile(r"^```\w*[ ]*$", re.MULTILINE)


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """Return the text of a file, adding to `notes` if its code page had to be assumed."""
    encoding = encoding or _marked_encoding(content)
    try:
        text = content.decode(encoding) if encoding else _decode_unmarked(content, notes)
    except LookupError:
        raise InputError(
            f"encoding={encoding!r} is unknown.",
            "Use a name such as 'utf-8' or 'cp1252'.",
            argument="encoding",
        ) from None
    except ValueError as error:
        raise InputError(
            f"The file is not valid {encoding} text ({error}).",
            Phrase(
                "Save it again as CSV UTF-8, or give its encoding.",
                "choose another, or save it again as CSV UTF-8.",
                "encoding",
            ),
        ) from None
    if _BINARY.search(text) or _MARKUP.match(text):
        raise InputError(
            "The file is neither a text table, a workbook nor a file of SPSS, Stata or SAS.",
            "Export the data as CSV or .xlsx.",
        )
    return clean(text)


def clean(text: str) -> str:
    """Unify line ends and accents, and remove invisible characters and Markdown's code fences."""
    text = _INVISIBLE.sub("", text).replace("\r\r\n", "\n")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", _CODE_FENCE.sub("", text))


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit and Latin letter.
    start = content[:1000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_unmarked(content: bytes, notes: list[str]) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        notes.append(
            Phrase(
                "The file is not UTF-8, so the Western code page Windows-1252 was assumed. "
                "If names look wrong, save it as CSV UTF-8 or give its encoding.",
                "The file is not UTF-8, so the Western code page Windows-1252 was "
                "assumed. If names look wrong, choose its “Characters”.",
            )
        )
    try:
        return content.decode("cp1252")
    except UnicodeDecodeError:  # Latin-1 also defines the five bytes that Windows-1252 does not
        return content.decode("latin-1")
