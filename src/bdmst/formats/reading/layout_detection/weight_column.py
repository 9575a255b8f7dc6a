"""Which of the edges' columns or attributes is their weight."""

from collections.abc import Mapping

from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.options import NO_COLUMN
from bdmst.formats.reading.table_parsing.headings import hinted_role, is_identifier, role_of

MOST_ALTERNATIVES = 5


def choose_weight(
    headings: Mapping[str, str], context: Context, default: str | None = None
) -> str | None:
    """None means that every edge weighs 1.

    `headings` are those of the numeric columns, by the key that --columns takes. They are empty
    in a table without a header.
    """
    exact = [key for key, text in headings.items() if role_of(text) == "weight"]
    hinted = [key for key, text in headings.items() if hinted_role(text) == "weight"]
    others = [key for key, text in headings.items() if not is_identifier(text)]
    if not (candidates := exact or hinted or others):
        context.note(f"no weights were found, so every edge weighs 1; {_option(None)} confirms it")
        return None
    if len(candidates) == 1:
        default = candidates[0]
    is_known = bool(exact or hinted or not headings[candidates[0]])
    alternatives: list[Alternative[str | None]] = [
        Alternative(
            key,
            headings[key] or f"column {key}",
            _option(key),
            Evidence.SHAPE if is_known else Evidence.GUESS,
            is_default=key == default,
        )
        for key in candidates[:MOST_ALTERNATIVES]
    ]
    if not is_known:
        alternatives.append(Alternative(None, "1 for every edge", _option(None), Evidence.GUESS))
    return decide("the weight", alternatives, context)


def _option(key: str | None) -> str:
    return f"--columns weight={key or NO_COLUMN}"
