/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bt656/codes.h"

#include <string.h>

G_STATIC_ASSERT (TVP_MEASURE_SPAN == 2 * TVP_MAX_LINE_WORDS);
G_STATIC_ASSERT (TVP_MEASURE_SIZE == 4 * TVP_MEASURE_SPAN);

/* Bounds the work on input that is nothing but codes. */
#define MAX_MARKS 48

typedef guint8 Block __attribute__ ((vector_size (16)));
typedef guint64 BlockHalves __attribute__ ((vector_size (16)));

typedef struct
{
  gsize offset;
  guint depth;
  gboolean is_eav;
} Mark;

/* A 10-bit stream from 8-bit equipment has any value in its two low bits. */
static inline gboolean
is_preamble (const guint8 *data, guint depth)
{
  if (depth == 8)
    return data[0] == 0xff && data[1] == 0 && data[2] == 0;
  return data[0] >= 0xfc && data[1] == 3 && data[2] <= 3 && data[3] == 0 &&
      data[4] <= 3 && data[5] == 0;
}

TvpCode
tvp_code_read (const guint8 *data, guint depth, guint h)
{
  guint flags;
  guint wrong = tvp_status_decode (tvp_word (data, depth, 3), &flags);
  gboolean readable = wrong <= 1 && (flags & TVP_FLAG_H) == h;
  TvpCode code = { TVP_CODE_ABSENT, flags & ~TVP_FLAG_H };

  if (!is_preamble (data, depth)) {
    /* 80h is an SAV's status, but also the commonest sample there is. */
    if (readable && wrong == 0 &&
        (tvp_word (data, depth, 0) == 0xff || tvp_word (data, depth, 1) == 0 ||
            tvp_word (data, depth, 2) == 0))
      code.quality = TVP_CODE_STATUS;
  } else if (readable) {
    code.quality = wrong ? TVP_CODE_CORRECTED : TVP_CODE_EXACT;
  } else if (wrong > 0) {
    code.quality = TVP_CODE_PREAMBLE;
  }
  return code;
}

static inline Block
load_block (const guint8 *data)
{
  Block block;

  memcpy (&block, data, sizeof block);
  return block;
}

/* Whether a preamble may start in the 16 bytes at @data. Unlike memchr(), this
 * is as fast on a bus stuck at FFh as on video. */
static inline gboolean
block_may_hold_preamble (const guint8 *data)
{
  BlockHalves hits = (BlockHalves) (((load_block (data) | 3) == 0xff) &
      (((load_block (data + 1) | load_block (data + 2)) & 0xfc) == 0));

  return (hits[0] | hits[1]) != 0;
}

gssize
tvp_code_find (const guint8 *data, gsize size, guint *depth)
{
  gsize i = 0;

  while (i < size) {
    while (
        i + sizeof (Block) + 2 <= size && !block_may_hold_preamble (data + i))
      i += sizeof (Block);

    for (gsize end = MIN (i + sizeof (Block), size); i < end; i++) {
      for (*depth = 8; *depth <= 10; *depth += 2) {
        if (i + tvp_code_size (*depth) <= size &&
            is_preamble (data + i, *depth))
          return (gssize) i;
      }
    }
  }
  return -1;
}

static gboolean
has_code (const guint8 *data, gsize size, gsize offset, guint depth, guint h)
{
  return offset + tvp_code_size (depth) <= size &&
      tvp_code_is_usable (tvp_code_read (data + offset, depth, h));
}

static guint
collect_marks (const guint8 *data, gsize size, guint only_depth, Mark *marks)
{
  guint n = 0, depth;
  gssize found;

  for (gsize at = 0; n < MAX_MARKS &&
       (found = tvp_code_find (data + at, size - at, &depth)) >= 0;
       at++) {
    gboolean is_eav;

    at += found;
    is_eav = has_code (data, size, at, depth, TVP_FLAG_H);
    if ((only_depth == 0 || depth == only_depth) &&
        (is_eav || has_code (data, size, at, depth, 0)))
      marks[n++] = (Mark){ at, depth, is_eav };
  }
  return n;
}

/* Whether @sav, @eav and @next bound a line whose active part repeats. The
 * blanking need not: decoders stretch it to follow a tape. */
static gboolean
try_line (const guint8 *data, gsize size, const Mark *sav, const Mark *eav,
    const Mark *next, TvpGeometry *geometry)
{
  guint depth = sav->depth;
  gsize word = tvp_word_size (depth), code = tvp_code_size (depth);
  gsize span = eav->offset - sav->offset;

  if (next->is_eav || next->depth != depth ||
      next->offset < eav->offset + code ||
      next->offset - sav->offset < TVP_MIN_LINE_WORDS * word ||
      next->offset - sav->offset > TVP_MAX_LINE_WORDS * word ||
      (next->offset - sav->offset) % word != 0 ||
      !has_code (data, size, next->offset + span, depth, TVP_FLAG_H))
    return FALSE;

  *geometry =
      (TvpGeometry){ depth, next->offset - eav->offset - code, span - code };
  return TRUE;
}

/* How well the active words between two marks suit: 0 if they cannot be. */
static guint
rate_width (const Mark *sav, const Mark *eav, guint likely_width)
{
  gsize pixel = (gsize) 2 * tvp_word_size (sav->depth);
  gsize start = sav->offset + tvp_code_size (sav->depth);
  gsize width = (eav->offset - start) / pixel;

  if (!eav->is_eav || eav->depth != sav->depth || eav->offset < start ||
      (eav->offset - start) % (2 * pixel) != 0 || width < TVP_MIN_WIDTH ||
      width > TVP_MAX_WIDTH)
    return 0;
  if (width == likely_width)
    return 3;
  if (width == TVP_STANDARD_WIDTH || width == tvp_system_525.square_width ||
      width == tvp_system_625.square_width)
    return 2;
  return 1;
}

gssize
tvp_geometry_measure (const guint8 *data, gsize size, guint depth,
    guint likely_width, TvpGeometry *geometry)
{
  Mark marks[MAX_MARKS];
  guint n = collect_marks (data, size, depth, marks);
  guint best = 0;
  gssize offset = -1;

  for (guint s = 0; s < n && marks[s].offset < TVP_MEASURE_SPAN; s++) {
    for (guint e = s + 1; e < n && !marks[s].is_eav; e++) {
      guint rating = rate_width (&marks[s], &marks[e], likely_width);

      for (guint next = e + 1; next < n && rating > best; next++) {
        if (try_line (
                data, size, &marks[s], &marks[e], &marks[next], geometry)) {
          best = rating;
          offset = (gssize) marks[s].offset;
        }
      }
    }
  }
  return offset;
}
