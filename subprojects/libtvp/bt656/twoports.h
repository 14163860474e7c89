/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The TVP5160's 20-bit output with embedded syncs, as a bridge delivers it that
 * takes a word from the chroma port and then one from the luma port.
 *
 * That is BT.656's order of samples. But a timing code goes down the luma port
 * alone, or down both, and so takes eight words instead of four. */

#pragma once

#include <glib.h>

/* Twice the longest code, in bytes */
#define TVP_TWO_PORTS_HELD 32

/* A zeroed one is ready. */
typedef struct
{
  guint8 held[TVP_TWO_PORTS_HELD];
  gsize n_held;
  gboolean is_10_bit; /* once such a code was seen */
} TvpTwoPorts;

/* Returns the stream as plain BT.656 of the same length and depth. It holds
 * back a few bytes, until @size is 0. */
GBytes *tvp_two_ports_merge (TvpTwoPorts *self, const guint8 *data, gsize size);

/* The reverse, for @size bytes of whole lines that have blanking. */
void tvp_two_ports_split (guint8 *data, gsize size);
