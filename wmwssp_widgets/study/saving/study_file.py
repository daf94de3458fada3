"""Studies as versioned JSON."""

import base64
import json
import math
import os
import secrets
import shutil
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from wmwssp_widgets._version import __version__
from wmwssp_widgets.compute.common.messages import InputError
from wmwssp_widgets.compute.outcomes.distribution import Distribution
from wmwssp_widgets.study.inputs.data import Data
from wmwssp_widgets.study.inputs.study import Study
from wmwssp_widgets.study.saving.distributions import SavedGroup, flatten, unflatten
from wmwssp_widgets.study.saving.earlier_readings import EarlierUpload, as_read_then
from wmwssp_widgets.study.saving.field_checks import require_sound

FORMAT = "wmwssp-widgets study"
MAX_STUDY_BYTES = 60 * 2**20  # holds the largest upload as base64


def _gather_sizes(study: Any) -> list[str]:
    """Version 1 has a field for the size of each kind of effect; version 2 has one mapping."""
    effect = study["effect"]
    effect["sizes"] = {kind: effect.pop(kind) for kind in ("shift", "scale", "move", "odds_ratio")}
    return []


def _answer_new_questions(study: Any) -> list[str]:
    """Version 2 leaves it to the reader which rows are summaries; version 3 names them."""
    upload = study.setdefault("data", {}).get("upload", {})
    gone = {f.name: upload.pop(f.name) for f in fields(EarlierUpload) if f.name in upload}
    earlier = _decode(EarlierUpload, gone, "study.data.upload")
    data, notices = as_read_then(_decode(Data, study["data"], "study.data"), earlier)
    study["data"] = _encode(data)
    _keep_the_numbers(study)
    return notices


def _keep_the_numbers(study: Any) -> None:
    """Up to version 2 the formula alone gave the size, and all shares counted as entered."""
    design = study.setdefault("design", {})
    design["checked"] = False
    if design.get("method") == "brunner-munzel":  # it set the test even while it was hidden
        design |= {"test": "brunner-munzel", "software": None}
    for part in study, *study.get("set_aside", {}).values():
        if part.get("mass", {}).get("kind"):
            part["mass"] |= {"untouched": [], "takes_zeros": False}


# MIGRATIONS[k] changes the JSON of a study of version k + 1 into that of version k + 2, and
# returns what the user must be told of it.
MIGRATIONS = [_gather_sizes, _answer_new_questions]
VERSION = len(MIGRATIONS) + 1


def dumps(study: Study) -> str:
    """The text of a study's file."""
    document = {"format": FORMAT, "version": VERSION, "written_by": __version__}
    return json.dumps(document | {"study": _encode(study)}, indent=1, allow_nan=False) + "\n"


def loads(content: bytes) -> tuple[Study, list[str]]:
    """The study in a file of this or an earlier format version, and notices of what changed."""
    if len(content) > MAX_STUDY_BYTES:
        raise InputError(f"This file is not a saved study: it is over {MAX_STUDY_BYTES >> 20} MB.")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(
            "This file is damaged, or is not a saved study.", "Open another copy."
        ) from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This file is not a saved study.", "Choose one that the planner wrote.")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError("This study is damaged: it has no format version.")
    if version > VERSION:
        raise InputError(
            f"This study has format version {version}, from a newer release; this one reads up "
            f"to {VERSION}.",
            "Update wmwssp-widgets to open it.",
        )
    saved = document.get("study")
    try:
        notices = [notice for migrate in MIGRATIONS[version - 1 :] for notice in migrate(saved)]
    except (KeyError, TypeError, AttributeError):
        raise InputError(
            "This study is damaged: study.effect, study.data or study.design is not valid."
        ) from None
    study: Study = _decode(Study, saved, "study")
    require_sound(study)
    return study, notices


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(MAX_STUDY_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"path={os.fspath(path)!r} cannot be read: {error.strerror}.", argument="path"
        ) from None


def write_whole(path: str | os.PathLike[str], text: str) -> None:
    """Write beside the target and then rename, so that no half-written file is ever seen."""
    target = Path(path).resolve()
    draft = target.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        with draft.open("x", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"path={os.fspath(path)!r} cannot be written: {error.strerror}.", argument="path"
        ) from None
    finally:
        if draft.exists():
            draft.unlink()


def _encode(value: Any) -> Any:
    """The value in the types that JSON has."""
    if isinstance(value, Distribution):
        value = flatten(value)
    if is_dataclass(value):
        return {field.name: _encode(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: _encode(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_encode(item) for item in value]
    return base64.b64encode(value).decode() if isinstance(value, bytes) else value


def _group(value: Any, place: str) -> Distribution:
    flat = _decode(SavedGroup, value, place)
    try:
        return unflatten(flat)
    except InputError as error:
        raise ValueError(error) from None  # so that the message names the field


def _decode(kind: Any, value: Any, place: str) -> Any:
    """`value` as the type `kind`, checked all the way down."""
    origin, parts = get_origin(kind), get_args(kind)
    damaged = InputError(f"This study is damaged: {place} is not valid.", "Open another copy.")
    try:
        if origin in (Union, UnionType):
            *others, last = sorted(parts, key=lambda part: part is not type(None))
            for part in others:
                try:
                    return _decode(part, value, place)
                except InputError:
                    continue
            return _decode(last, value, place)
        if kind is Distribution:
            return _group(value, place)
        if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
            hints = get_type_hints(kind)
            required = {f.name for f in fields(kind) if f.default is f.default_factory is MISSING}
            if odd := sorted((required - value.keys()) | (value.keys() - hints.keys())):
                raise InputError(f"This study is damaged: {place}.{odd[0]} is missing or unknown.")
            return kind(**{k: _decode(hints[k], value[k], f"{place}.{k}") for k in value})
        if origin is dict and isinstance(value, dict):
            return {k: _decode(parts[1], item, f"{place}.{k}") for k, item in value.items()}
        if origin is tuple and isinstance(value, list):
            each = parts[:1] * len(value) if parts[-1] is ... else parts
            return tuple(_decode(part, x, place) for part, x in zip(each, value, strict=True))
        if kind is bytes and isinstance(value, str):
            return base64.b64decode(value, validate=True)
        if kind is float and type(value) in (int, float) and math.isfinite(value):
            return float(value)
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError):
        raise damaged from None
    if (type(value) is kind and kind is not float) or (origin is Literal and value in parts):
        return value
    raise damaged
