/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels in which AVX2 beats ORC, which emits only SSE, by 15 % or
 * more. */

#include "gsttvpkernels.h"

#if defined(__x86_64__)

#include <immintrin.h>

#define AVX2 __attribute__ ((target ("avx2")))

/* One step is two vectors of each row. */
#define STEP_PAIRS 16

static GstTvpKernels narrow_rows;

/* A row that is no multiple of a step ends with one that overlaps. */
#define FOR_EACH_STEP(pairs, step) \
  G_STMT_START \
  { \
    gsize i = 0, last = (pairs) -STEP_PAIRS; \
    for (; i < last; i += STEP_PAIRS) \
      step; \
    i = last; \
    step; \
  } \
  G_STMT_END

/* Unpacking works within each half of a vector, and leaves quarters 0 2 1 3. */
AVX2 static inline void
store_in_order (guint8 *out, __m256i quarters)
{
  _mm256_storeu_si256 ((__m256i *) out,
      _mm256_permute4x64_epi64 (quarters, _MM_SHUFFLE (3, 1, 2, 0)));
}

/* Splits 16 pairs. Stores their luma; returns their chroma, as Cb of pairs 0-3,
 * Cr of 0-3, Cb of 8-11, Cr of 8-11, then the same of 4-7 and 12-15. */
AVX2 static inline __m256i
split (guint8 *y, const guint8 *row, __m256i order)
{
  __m256i first =
      _mm256_shuffle_epi8 (_mm256_loadu_si256 ((const __m256i *) row), order);
  __m256i second = _mm256_shuffle_epi8 (
      _mm256_loadu_si256 ((const __m256i *) row + 1), order);

  store_in_order (y, _mm256_unpacklo_epi64 (first, second));
  return _mm256_unpackhi_epi64 (first, second);
}

/* The next two rows of a field are most likely spaced as these are. A wrong
 * guess does no harm: a prefetch never faults. */
G_ALWAYS_INLINE static inline void
prefetch_next (const guint8 *row0, const guint8 *row1, gsize at)
{
  guintptr ahead = 2 * ((guintptr) row1 - (guintptr) row0);

  __builtin_prefetch ((const void *) ((guintptr) row0 + ahead + at));
  __builtin_prefetch ((const void *) ((guintptr) row1 + ahead + at));
}

AVX2 static inline __m256i
planar_order (void)
{
  return _mm256_broadcastsi128_si256 (
      _mm_setr_epi8 (1, 3, 5, 7, 9, 11, 13, 15, 0, 4, 8, 12, 2, 6, 10, 14));
}

AVX2 static inline void
store_planar (guint8 *u, guint8 *v, __m256i chroma)
{
  chroma = _mm256_permutevar8x32_epi32 (
      chroma, _mm256_setr_epi32 (0, 4, 2, 6, 1, 5, 3, 7));
  _mm_storeu_si128 ((__m128i *) u, _mm256_castsi256_si128 (chroma));
  _mm_storeu_si128 ((__m128i *) v, _mm256_extracti128_si256 (chroma, 1));
}

/* The same for two rows, whose chroma it averages. */
AVX2 static inline __m256i
split_two (guint8 *y0, guint8 *y1, const guint8 *row0, const guint8 *row1,
    gsize i, __m256i order)
{
  prefetch_next (row0, row1, 4 * i);
  return _mm256_avg_epu8 (split (y0 + 2 * i, row0 + 4 * i, order),
      split (y1 + 2 * i, row1 + 4 * i, order));
}

AVX2 static void
to_i420 (guint8 *y0, guint8 *y1, guint8 *u, guint8 *v, const guint8 *row0,
    const guint8 *row1, gint pairs)
{
  const __m256i order = planar_order ();

  if (pairs < STEP_PAIRS)
    narrow_rows.to_i420 (y0, y1, u, v, row0, row1, pairs);
  else
    FOR_EACH_STEP (pairs,
        store_planar (u + i, v + i, split_two (y0, y1, row0, row1, i, order)));
}

AVX2 static void
to_y42b (guint8 *y, guint8 *u, guint8 *v, const guint8 *row, gint pairs)
{
  const __m256i order = planar_order ();

  if (pairs < STEP_PAIRS)
    narrow_rows.to_y42b (y, u, v, row, pairs);
  else
    FOR_EACH_STEP (pairs,
        store_planar (u + i, v + i, split (y + 2 * i, row + 4 * i, order)));
}

AVX2 static void
to_nv12 (guint8 *y0, guint8 *y1, guint8 *uv, const guint8 *row0,
    const guint8 *row1, gint pairs)
{
  const __m256i order = _mm256_broadcastsi128_si256 (
      _mm_setr_epi8 (1, 3, 5, 7, 9, 11, 13, 15, 0, 2, 4, 6, 8, 10, 12, 14));

  if (pairs < STEP_PAIRS)
    narrow_rows.to_nv12 (y0, y1, uv, row0, row1, pairs);
  else
    FOR_EACH_STEP (pairs,
        store_in_order (uv + 2 * i, split_two (y0, y1, row0, row1, i, order)));
}

gboolean
gst_tvp_kernels_init_avx2 (GstTvpKernels *kernels)
{
  static gsize once;

  if (!__builtin_cpu_supports ("avx2"))
    return FALSE;
  if (g_once_init_enter (&once)) {
    narrow_rows = *kernels;
    g_once_init_leave (&once, TRUE);
  }
  kernels->to_i420 = to_i420;
  kernels->to_nv12 = to_nv12;
  kernels->to_y42b = to_y42b;
  kernels->prefetch_420 = TRUE;
  return TRUE;
}

#else

gboolean
gst_tvp_kernels_init_avx2 (GstTvpKernels *kernels)
{
  return FALSE;
}

#endif
