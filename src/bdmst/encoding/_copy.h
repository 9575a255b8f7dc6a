/* A replacement for memcpy in _operators.pyx. At a few kilobytes, memcpy's set-up costs as much as
 * its copying. */

#include <stdint.h>
#include <string.h>

#include "bdmst/_by_processor.h"

enum { CHUNK = 64 };

/* Copy `size` bytes, rounded up to whole chunks. An Arena's buffers have room for the excess. */
BY_PROCESSOR static void copy_in_chunks(
    char *restrict target, const char *restrict source, size_t size)
{
    /* The compiler turns the loops over words into the widest moves of each instruction set. */
    typedef uint64_t Word __attribute__((aligned(1), may_alias));
    for (size_t done = 0; done < size; done += CHUNK) {
        Word words[CHUNK / sizeof(Word)];
        for (size_t i = 0; i < CHUNK / sizeof(Word); i++)
            words[i] = ((const Word *)(source + done))[i];
        for (size_t i = 0; i < CHUNK / sizeof(Word); i++)
            ((Word *)(target + done))[i] = words[i];
        __asm__(""); /* Without this, the compiler turns the loop back into memcpy. */
    }
}
