/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Putting VBI data into test streams, and reading what tvpvbiparse made of
 * it. */

#pragma once

#include "run.h"
#include "stream.h"

/* The ways in which the datasheets describe a packet */
typedef struct
{
  enum
  {
    SIX_BITS_FROM_DID,
    SIX_BITS_WITH_PARITY,
    EIGHT_BITS_FROM_DID,
    EIGHT_BITS_FROM_DATA,
  } checksum;
  gboolean checksum_last_but_one;
  guint8 fill;
  guint8 mode_bits; /* in SDID, above the service */
  gboolean before_line;
  gboolean line_in_field;
  gint line_offset;
} Reading;

extern const Reading tvp5150_reading;

/* Puts a packet for frame line @line into the blanking of the first frame of
 * @frame. Returns where it is. */
guint8 *put_packet (guint8 *frame, const Raster *raster, const Reading *reading,
    guint line, guint sdid, const void *data, gsize size);

/* Puts 720 luma samples into a line. */
void put_luma (
    guint8 *frame, const Raster *raster, guint line, const guint8 *luma);

/* A frame whose lines are all black. */
GByteArray *make_black_frame (const Raster *raster);

/* The bytes of a buffer's one caption meta in hexadecimal; "" if it has
 * none. */
gchar *caption_hex (GstBuffer *buffer);

/* The texts of a sink's buffers, joined by "|". */
gchar *run_text (Run *run, const gchar *sink);
