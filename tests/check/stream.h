/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* BT.656 streams written from the standard's tables, without libtvp, and checks
 * of the frames that they must give. */

#pragma once

#include <gst/video/video.h>

typedef struct
{
  guint lines; /* 525 or 625 */
  guint words; /* in a line; 0 for no blanking at all */
  guint width;
  guint depth;
  gboolean revision_3;
} Raster;

extern const Raster pal, ntsc;

/* In bytes */
gsize line_size (const Raster *raster);
gsize frame_size (const Raster *raster);

/* Where the EAV, or the SAV, of a line is in a stream of whole frames. */
gsize eav_offset (const Raster *raster, guint frame, guint line);
gsize sav_offset (const Raster *raster, guint frame, guint line);

/* Word @index of a line, in ten bits: different in every place and frame. */
guint sample (guint frame, guint line, guint index);

/* Appends a line with these flags. It shows line @line of @frame, or black if
 * @line is 0. */
void put_line (GByteArray *stream, const Raster *raster, gboolean f, gboolean v,
    guint frame, guint line);

/* Appends lines @first to @last with the standard's flags. */
void put_lines (GByteArray *stream, const Raster *raster, guint frame,
    guint first, guint last);
void put_frames (
    GByteArray *stream, const Raster *raster, guint first, guint count);
GByteArray *make_stream (const Raster *raster, guint frames);

void insert_bytes (
    GByteArray *stream, gsize offset, const guint8 *bytes, gsize size);

/* The line that a row of an interlaced picture shows. */
guint row_line (guint height, guint row);

/* Counts the rows of @result that differ from @frame, in any 4:2:2 format. They
 * must show consecutive lines from @first_line, or woven ones if that is 0. */
guint count_wrong_rows (
    GstSample *result, const Raster *raster, guint frame, guint first_line);
