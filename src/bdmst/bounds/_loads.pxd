cdef extern from "bdmst/bounds/_loads.h" nogil:
    float arc_load(const float* tail, const float* head, int count)
