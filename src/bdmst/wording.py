"""Numbers in sentences."""


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return a number with its noun, in the plural if need be."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
