"""From text to rows of cells, and what a cell or a heading can mean."""
