"""From a chosen alternative to an `Instance`. Nothing here guesses."""
