/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sends tvpvbiparse black frames with ancillary packets in them. */

#pragma once

#include "vbi.h"

/* TVP5150AM1 table 3-1 */
enum
{
  TELETEXT = 1,
  NABTS = 4,
  CAPTION_PAL = 6,
  CAPTION = 7,
  WSS = 8,
  CGMS = 9,
  VITC_PAL = 10,
  VPS = 12,
  GEMSTAR = 13,
  CUSTOM_2 = 14,
};

typedef struct
{
  Run *run;
  const Raster *raster;
  GByteArray *black, *frame;
} Feed;

Feed feed_new (const Raster *raster, const gchar *rest);
void feed_clear (Feed *feed);
guint8 *feed_add (
    Feed *feed, guint line, guint sdid, const void *data, gsize size);
void feed_send (Feed *feed);
guint8 odd (guint8 byte);

/* A frame for each pair of @text. */
void send_pairs (Feed *feed, guint line, const gchar *text);

/* The framing code and 42 bytes. @start is eight nibbles for a header, else
 * NULL. */
void make_row (guint8 *packet, guint magazine, guint row, const gchar *start,
    const gchar *text);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Feed, feed_clear)
