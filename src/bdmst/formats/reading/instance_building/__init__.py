"""From a chosen reading to an `Instance`. Nothing here guesses."""
