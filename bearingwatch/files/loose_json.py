"""JSON as small devices print it. One value that is not JSON must not spoil the others."""

import json
import re
from typing import Any

_STRING_OR_BARE = re.compile(
    r'"(?:[^"\\]|\\.)*+"|(?<=[:,\[])\s*+(?P<bare>[^"{}\[\],:]++)(?=[,\]}])|(?<=:)\s*+(?=[,}])'
)
# Half of a surrogate pair is left where a device cuts a text short. It could be neither stored nor shown.
_ESCAPE = re.compile(r"\\(?:\\|ud[89ab]\w\w\\ud[c-f]\w\w|(?P<half>ud[89a-f]\w\w))", re.I)
_SCALAR = re.compile(r"-?(0|[1-9]\d{0,400})(\.\d+)?([eE][-+]?\d+)?|true|false|null")


def loads(text: str) -> Any:
    """Like `json.loads`, but `nan`, `ovf` or nothing at all stays as text, which no one takes for a number.

    So do two different values under one key.
    """
    text = _ESCAPE.sub(lambda escape: "\ufffd" if escape["half"] else escape[0], text.rstrip("\0"))
    try:
        return _decode(text)
    except ValueError as error:
        try:
            return _decode(_STRING_OR_BARE.sub(_quoted, text))
        except ValueError:
            raise error from None


def _quoted(match: re.Match[str]) -> str:
    word = match[0].strip()
    return word if word.startswith('"') or _SCALAR.fullmatch(word) else json.dumps(word)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        for key, value in pairs:
            if value != found[key]:
                found[key] = f"both {str(value)[:12]} and {str(found[key])[:12]}"
    return found


_decode = json.JSONDecoder(object_pairs_hook=_object, strict=False).decode
