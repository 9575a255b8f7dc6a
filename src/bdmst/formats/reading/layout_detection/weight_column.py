"""The choice of the column or attribute that holds the weights of edges."""

from collections.abc import Callable, Mapping

from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.table_parsing.headings import hinted_role, is_identifier, role_of

MOST_ALTERNATIVES = 5


def choose_weight(
    headings: Mapping[str, str],
    context: Context,
    default: str | None = None,
    length_option: Callable[[], str | None] = lambda: None,
) -> str | None:
    """Return the key of the weight column, or None if every edge is to weigh 1.

    `headings` maps the key that --columns takes for each numeric column to its heading, which is
    empty in a table without a header. An exact heading beats one that only hints at a weight, and
    that beats any other that is not an identifier. The column `default` wins a tie. If the nodes
    have positions, `length_option` gives the option that weighs each edge by its length.
    """
    exact = [key for key, text in headings.items() if role_of(text) == "weight"]
    hinted = [key for key, text in headings.items() if hinted_role(text) == "weight"]
    others = [key for key, text in headings.items() if not is_identifier(text)]
    if not (candidates := exact or hinted or others):
        note_unit_weights(context, length_option())
        return None
    if len(candidates) == 1:
        default = candidates[0]
    is_known = bool(exact or hinted or not headings[candidates[0]])
    alternatives: list[Alternative[str | None]] = [
        Alternative(
            key,
            headings[key] or f"column {key}",
            context.options.suggest_columns(weight=key),
            Evidence.SHAPE if is_known else Evidence.GUESS,
            is_default=key == default,
        )
        for key in candidates[:MOST_ALTERNATIVES]
    ]
    if not is_known:
        option = context.options.suggest_columns(weight=None)
        alternatives.append(Alternative(None, "1 for every edge", option, Evidence.GUESS))
        if by_length := length_option():
            alternatives.append(Alternative(None, "the length", by_length, Evidence.GUESS))
    return decide("the weight", alternatives, context)


def note_unit_weights(context: Context, length_option: str | None) -> None:
    """Note that every edge weighs 1, and name the `length_option` if the nodes have positions."""
    by_length = f", but may weigh its length ({length_option})" if length_option else ""
    context.note(
        f"no weights were found, so every edge weighs 1{by_length}; "
        f"{context.options.suggest_columns(weight=None)} confirms it"
    )
