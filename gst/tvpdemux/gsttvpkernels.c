/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gsttvpkernels.h"

#include <string.h>

#include "gsttvporc.h"

#include "base/bytes.h"

#define TEN_BITS 0x3ff
#define V210_WORDS 12 /* in a group of four 32-bit units */

static guint8
average (guint8 a, guint8 b)
{
  return (a + b + 1) >> 1;
}

static guint
word_at (const guint8 *row, gint index)
{
  return tvp_read_16 (row + 2 * index) & TEN_BITS;
}

static void
to_luma_c (guint8 *y, const guint8 *row, gint pixels)
{
  for (gint i = 0; i < pixels; i++)
    y[i] = row[2 * i + 1];
}

static void
to_i420_c (guint8 *y0, guint8 *y1, guint8 *u, guint8 *v, const guint8 *row0,
    const guint8 *row1, gint pairs)
{
  to_luma_c (y0, row0, 2 * pairs);
  to_luma_c (y1, row1, 2 * pairs);
  for (gint i = 0; i < pairs; i++) {
    u[i] = average (row0[4 * i], row1[4 * i]);
    v[i] = average (row0[4 * i + 2], row1[4 * i + 2]);
  }
}

static void
to_nv12_c (guint8 *y0, guint8 *y1, guint8 *uv, const guint8 *row0,
    const guint8 *row1, gint pairs)
{
  to_luma_c (y0, row0, 2 * pairs);
  to_luma_c (y1, row1, 2 * pairs);
  for (gint i = 0; i < 2 * pairs; i++)
    uv[i] = average (row0[2 * i], row1[2 * i]);
}

static void
to_y42b_c (guint8 *y, guint8 *u, guint8 *v, const guint8 *row, gint pairs)
{
  to_i420_c (y, y, u, v, row, row, pairs);
}

static void
to_i422_10_c (guint8 *y, guint8 *u, guint8 *v, const guint8 *row, gint pairs)
{
  for (gint i = 0; i < pairs; i++) {
    tvp_write_16 (u + 2 * i, word_at (row, 4 * i));
    tvp_write_16 (y + 4 * i, word_at (row, 4 * i + 1));
    tvp_write_16 (v + 2 * i, word_at (row, 4 * i + 2));
    tvp_write_16 (y + 4 * i + 2, word_at (row, 4 * i + 3));
  }
}

static void
to_v210_c (guint8 *out, const guint8 *row, gint pairs)
{
  gint words = 4 * pairs;

  for (gint i = 0; i < words || i % V210_WORDS != 0; i += 3) {
    guint32 unit = 0;

    for (gint j = 0; j < 3 && i + j < words; j++)
      unit |= word_at (row, i + j) << 10 * j;
    tvp_write_32 (out + i / 3 * 4, unit);
  }
}

static void
swap_c (guint8 *out, const guint8 *row, gint pixels)
{
  for (gint i = 0; i < 2 * pixels; i++)
    out[i] = row[i ^ 1];
}

static void
flip_c (guint8 *out, const guint8 *row, gint mask, gint units)
{
  for (gint i = 0; i < 4 * units; i += 4)
    tvp_write_32 (out + i, tvp_read_32 (row + i) ^ (guint32) mask);
}

static void
narrow_c (guint8 *out, const guint8 *row, gint words)
{
  for (gint i = 0; i < words; i++)
    out[i] = word_at (row, i) >> 2;
}

static void
widen_c (guint8 *out, const guint8 *row, gint words)
{
  for (gint i = 0; i < words; i++)
    tvp_write_16 (out + 2 * i, row[i] << 2);
}

/* ORC cannot step through words three at a time, so this kernel is in the
 * compiler's vector types, which become SSE2 or NEON too. Each 64-bit lane
 * holds the three words of one unit. */
static void
to_v210_vector (guint8 *out, const guint8 *row, gint pairs)
{
  typedef guint64 Lanes __attribute__ ((vector_size (32)));
  typedef guint32 Units __attribute__ ((vector_size (16)));

  /* The last lane reads a word beyond its group, so the last group is C's. */
  for (; pairs > V210_WORDS / 4; pairs -= V210_WORDS / 4) {
    Lanes lanes = { tvp_read_64 (row), tvp_read_64 (row + 6),
      tvp_read_64 (row + 12), tvp_read_64 (row + 18) };
    Units units = __builtin_convertvector((lanes & TEN_BITS) |
            (lanes >> 6 & TEN_BITS << 10) | (lanes >> 12 & TEN_BITS << 20),
        Units);

    memcpy (out, &units, sizeof units);
    out += sizeof units;
    row += 2 * V210_WORDS;
  }
  to_v210_c (out, row, pairs);
}

/* These pass the anchor that gsttvporc.orc explains. */
static void
to_i420_orc (guint8 *y0, guint8 *y1, guint8 *u, guint8 *v, const guint8 *row0,
    const guint8 *row1, gint pairs)
{
  tvp_orc_to_i420 (y0, y1, u, v, NULL, row0, row1, pairs);
}

static void
to_nv12_orc (guint8 *y0, guint8 *y1, guint8 *uv, const guint8 *row0,
    const guint8 *row1, gint pairs)
{
  tvp_orc_to_nv12 (y0, y1, uv, NULL, row0, row1, pairs);
}

static void
to_y42b_orc (guint8 *y, guint8 *u, guint8 *v, const guint8 *row, gint pairs)
{
  tvp_orc_to_y42b (y, u, v, NULL, row, pairs);
}

static void
to_i422_10_orc (guint8 *y, guint8 *u, guint8 *v, const guint8 *row, gint pairs)
{
  tvp_orc_to_i422_10 (y, u, v, NULL, row, pairs);
}

static void
to_luma_orc (guint8 *y, const guint8 *row, gint pixels)
{
  tvp_orc_to_luma (y, NULL, row, pixels);
}

static void
narrow_orc (guint8 *out, const guint8 *row, gint words)
{
  tvp_orc_narrow (out, NULL, row, words);
}

GstTvpKernelLevel
gst_tvp_kernels_init (GstTvpKernels *kernels, GstTvpKernelLevel limit)
{
  *kernels = (GstTvpKernels){ to_i420_c, to_nv12_c, to_y42b_c, to_i422_10_c,
    to_v210_c, to_luma_c, swap_c, flip_c, narrow_c, widen_c };

  /* The others take words in the CPU's byte order. */
  if (limit == GST_TVP_KERNELS_C || G_BYTE_ORDER != G_LITTLE_ENDIAN)
    return GST_TVP_KERNELS_C;

  *kernels = (GstTvpKernels){ to_i420_orc, to_nv12_orc, to_y42b_orc,
    to_i422_10_orc, to_v210_vector, to_luma_orc, tvp_orc_swap, tvp_orc_xor,
    narrow_orc, tvp_orc_widen };
  if (limit == GST_TVP_KERNELS_ORC || !gst_tvp_kernels_init_avx2 (kernels))
    return GST_TVP_KERNELS_ORC;
  return GST_TVP_KERNELS_AVX2;
}

void
gst_tvp_kernels_init_default (GstTvpKernels *kernels)
{
  const gchar *name = g_getenv ("GST_TVP_KERNELS");
  GstTvpKernelLevel limit = GST_TVP_KERNELS_BEST;

  if (g_strcmp0 (name, "c") == 0)
    limit = GST_TVP_KERNELS_C;
  else if (g_strcmp0 (name, "orc") == 0)
    limit = GST_TVP_KERNELS_ORC;
  gst_tvp_kernels_init (kernels, limit);
}
