/* Copies for _operators.pyx. At a few kilobytes, memcpy's set-up costs as much as its copying. */

#include <string.h>

#include "bdmst/_by_processor.h"

enum { CHUNK = 64 };

/* Reads and writes up to CHUNK - 1 bytes too many, for which an Arena's buffers have room. */
BY_PROCESSOR static void copy_in_chunks(
    char *restrict target, const char *restrict source, size_t size)
{
    typedef char Chunk __attribute__((vector_size(CHUNK), aligned(1), may_alias));
    for (size_t done = 0; done < size; done += CHUNK) {
        *(Chunk *)(target + done) = *(const Chunk *)(source + done);
        __asm__(""); /* or the compiler turns the loop back into memcpy */
    }
}
