/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames to bytes: a BT.656-4 stream, from the EAV of line 1 on. */

#pragma once

#include "bt656/raster.h"

typedef struct
{
  TvpFormat format;
  gboolean revision_3; /* in 525 lines, V falls at lines 10 and 273 */
} TvpFormatter;

guint tvp_formatter_line_words (const TvpFormatter *self);

/* The size in bytes of one frame; with TVP_SCAN_FIELDS, of one field. */
gsize tvp_formatter_frame_size (const TvpFormatter *self);

/* Writes the timing codes and idle blanking of a whole frame, and black into
 * every line. */
void tvp_formatter_blank (const TvpFormatter *self, guint8 *frame);

/* The number of the line that carries @row of a picture of @height rows. */
guint tvp_formatter_row_line (
    const TvpFormatter *self, guint height, guint row);

/* Where the active words of line @number are in @frame. */
guint8 *tvp_formatter_active (
    const TvpFormatter *self, guint8 *frame, guint number);

/* Writes @count 8-bit @words at @destination, in the stream's depth. */
void tvp_formatter_put_words (const TvpFormatter *self, guint8 *destination,
    const guint8 *words, gsize count);

/* Puts an ancillary packet into the blanking that follows line @number, if it
 * fits. There is room for one packet in a line. */
void tvp_formatter_put_packet (const TvpFormatter *self, guint8 *frame,
    guint number, const guint8 *packet, gsize size);

/* Gives line @number other F and V bits than the standard's. */
void tvp_formatter_put_flags (
    const TvpFormatter *self, guint8 *frame, guint number, guint flags);
