"""Tables and figures. Each is made from tidy tables alone, so redrawing never re-solves."""
