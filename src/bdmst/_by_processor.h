/* BY_PROCESSOR compiles a function for several instruction sets (function multiversioning).
 *
 * The loader picks the widest that the processor has, so one build serves a mixed cluster. The
 * macro does nothing except with GCC and glibc on x86-64. */

#pragma once

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define BY_PROCESSOR __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define BY_PROCESSOR
#endif
