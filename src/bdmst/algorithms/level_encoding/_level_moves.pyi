# Its functions are called from Cython only.
