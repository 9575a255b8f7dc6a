# Its class is used from Cython only.
