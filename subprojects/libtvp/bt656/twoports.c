/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bt656/twoports.h"

#include "bt656/codes.h"

#include <string.h>

#define SPREAD_WORDS (2 * TVP_CODE_WORDS)

static void
put_idle (guint8 *data, gsize word)
{
  for (guint i = 0; i < TVP_CODE_WORDS; i++) {
    guint16 value = GUINT16_TO_LE (
        (i & 1 ? TVP_BLACK_LUMA : TVP_BLACK_CHROMA) << 2 * (word - 1));

    memcpy (data + i * word, &value, word);
  }
}

/* Reads every second word from @luma on as a code. Returns whether it is
 * one. */
static gboolean
gather_code (const guint8 *luma, guint depth, guint8 *code, gboolean *is_eav)
{
  gsize word = tvp_word_size (depth);

  for (guint i = 0; i < TVP_CODE_WORDS; i++)
    memcpy (code + i * word, luma + 2 * i * word, word);
  *is_eav = tvp_code_is_usable (tvp_code_read (code, depth, TVP_FLAG_H));
  return *is_eav || tvp_code_is_usable (tvp_code_read (code, depth, 0));
}

/* Rewrites the code whose first word, on the luma port, is at @luma. A code on
 * the chroma port is followed by the luma port's, which is the one to take. */
static gboolean
merge_code (guint8 *luma, guint depth)
{
  gsize word = tvp_word_size (depth), size = tvp_code_size (depth);
  guint8 code[TVP_MAX_CODE_SIZE], *start = luma - word;
  gboolean is_eav;

  if (gather_code (luma + word, depth, code, &is_eav) ||
      !gather_code (luma, depth, code, &is_eav))
    return FALSE;
  memcpy (start + (is_eav ? 0 : size), code, size);
  put_idle (start + (is_eav ? size : 0), word);
  return TRUE;
}

GBytes *
tvp_two_ports_merge (TvpTwoPorts *self, const guint8 *data, gsize size)
{
  const gsize before = 2,
              after = 2 * SPREAD_WORDS; /* what merge_code() reaches */
  gsize total = self->n_held + size;
  gsize ready = size == 0 ? total : total - MIN (total, before + after);
  guint8 *bytes = g_malloc0 (total + after);

  memcpy (bytes, self->held, self->n_held);
  if (size > 0)
    memcpy (bytes + self->n_held, data, size);

  for (gsize at = before; at < MIN (ready + before, total); at++) {
    guint8 *mark = memchr (bytes + at, 0xff, MIN (ready + before, total) - at);

    if (!mark)
      break;
    at = mark - bytes;
    if (merge_code (mark, 10))
      self->is_10_bit = TRUE;
    else if (!self->is_10_bit)
      merge_code (mark, 8);
  }

  self->n_held = total - ready;
  memcpy (self->held, bytes + ready, self->n_held);
  return g_bytes_new_take (bytes, ready);
}

void
tvp_two_ports_split (guint8 *data, gsize size)
{
  guint depth;
  gssize found;

  for (gsize at = 0;
       (found = tvp_code_find (data + at, size - at, &depth)) >= 0;) {
    gsize word = tvp_word_size (depth), code_size = tvp_code_size (depth);
    guint8 code[TVP_MAX_CODE_SIZE], *start = data + at + found;

    memcpy (code, start, code_size);
    if (!(tvp_word (code, depth, 3) & TVP_FLAG_H))
      start -= code_size;
    put_idle (start, word);
    put_idle (start + code_size, word);
    for (guint i = 0; i < TVP_CODE_WORDS; i++)
      memcpy (start + (2 * i + 1) * word, code + i * word, word);
    at = start + 2 * code_size - data;
  }
}
