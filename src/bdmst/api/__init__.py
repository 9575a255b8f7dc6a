"""The functions that users call: `solve`, `sweep` and `check`. The package `bdmst` exports them."""
