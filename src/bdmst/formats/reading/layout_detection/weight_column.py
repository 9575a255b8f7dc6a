"""The choice of the column or attribute that holds the weights of edges."""

from collections.abc import Mapping

from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.options import NO_COLUMN
from bdmst.formats.reading.table_parsing.headings import hinted_role, is_identifier, role_of

MOST_ALTERNATIVES = 5


def choose_weight(
    headings: Mapping[str, str], context: Context, default: str | None = None
) -> str | None:
    """Return the key of the weight column, or None if every edge is to weigh 1.

    `headings` maps the key that --columns takes for each numeric column to its heading, which is
    empty in a table without a header. An exact heading beats one that only hints at a weight, and
    that beats any other that is not an identifier. The column `default` wins a tie.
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
