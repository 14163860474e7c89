/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "stream.h"

#include <string.h>

#include "base/bytes.h"

const Raster pal = { 625, 1728, 720, 8, FALSE };
const Raster ntsc = { 525, 1716, 720, 8, FALSE };

/* BT.656 table 1: up to and including this line, F and V are these. */
typedef struct
{
  guint last;
  gboolean f, v;
} Span;

static const Span spans_625[] = { { 22, 0, 1 }, { 310, 0, 0 }, { 312, 0, 1 },
  { 335, 1, 1 }, { 623, 1, 0 }, { 625, 1, 1 } };
static const Span spans_525[] = { { 3, 1, 1 }, { 19, 0, 1 }, { 263, 0, 0 },
  { 265, 0, 1 }, { 282, 1, 1 }, { 525, 1, 0 } };
static const Span spans_525_revision_3[] = { { 3, 1, 1 }, { 9, 0, 1 },
  { 263, 0, 0 }, { 265, 0, 1 }, { 272, 1, 1 }, { 525, 1, 0 } };

static guint
word_size (const Raster *raster)
{
  return raster->depth == 8 ? 1 : 2;
}

gsize
line_size (const Raster *raster)
{
  return (raster->words ? raster->words : 2 * raster->width + 8) *
      word_size (raster);
}

gsize
frame_size (const Raster *raster)
{
  return raster->lines * line_size (raster);
}

gsize
eav_offset (const Raster *raster, guint frame, guint line)
{
  return frame * frame_size (raster) + (line - 1) * line_size (raster);
}

gsize
sav_offset (const Raster *raster, guint frame, guint line)
{
  return eav_offset (raster, frame, line + 1) -
      (2 * raster->width + 4) * word_size (raster);
}

guint
sample (guint frame, guint line, guint index)
{
  return 4 +
      (frame * 389 + line * 131 + index * (7 + line % 29) + index / 64) % 1016;
}

static guint8 *
put_word (guint8 *at, const Raster *raster, guint value)
{
  if (raster->depth == 8)
    *at = value >> 2;
  else
    tvp_write_16 (at, value);
  return at + word_size (raster);
}

/* BT.656 table 2 */
static guint8 *
put_code (guint8 *at, const Raster *raster, guint f, guint v, guint h)
{
  at = put_word (put_word (put_word (at, raster, 0x3ff), raster, 0), raster, 0);
  return put_word (at, raster,
      0x200 | f << 8 | v << 7 | h << 6 | (v ^ h) << 5 | (f ^ h) << 4 |
          (f ^ v) << 3 | (f ^ v ^ h) << 2);
}

void
put_line (GByteArray *stream, const Raster *raster, gboolean f, gboolean v,
    guint frame, guint line)
{
  guint blanking = raster->words ? raster->words - 2 * raster->width - 8 : 0;
  guint8 *at;

  g_byte_array_set_size (stream, stream->len + line_size (raster));
  at = put_code (
      stream->data + stream->len - line_size (raster), raster, f, v, 1);
  for (guint i = 0; i < blanking; i++)
    at = put_word (at, raster, i & 1 ? 0x040 : 0x200);
  at = put_code (at, raster, f, v, 0);
  for (guint i = 0; i < 2 * raster->width; i++)
    at = put_word (at, raster,
        line        ? sample (frame, line, i)
            : i & 1 ? 0x040
                    : 0x200);
}

void
put_lines (GByteArray *stream, const Raster *raster, guint frame, guint first,
    guint last)
{
  const Span *span = raster->lines == 625 ? spans_625
      : raster->revision_3                ? spans_525_revision_3
                                          : spans_525;

  for (guint line = first; line <= last; line++) {
    while (line > span->last)
      span++;
    put_line (stream, raster, span->f, span->v, frame, span->v ? 0 : line);
  }
}

void
put_frames (GByteArray *stream, const Raster *raster, guint first, guint count)
{
  for (guint frame = first; frame < first + count; frame++)
    put_lines (stream, raster, frame, 1, raster->lines);
}

GByteArray *
make_stream (const Raster *raster, guint frames)
{
  GByteArray *stream = g_byte_array_sized_new (frames * frame_size (raster));

  put_frames (stream, raster, 0, frames);
  return stream;
}

void
insert_bytes (GByteArray *stream, gsize offset, const guint8 *bytes, gsize size)
{
  g_autofree guint8 *copy = g_memdup2 (bytes, size);
  gsize tail = stream->len - offset;

  g_byte_array_set_size (stream, stream->len + size);
  memmove (stream->data + offset + size, stream->data + offset, tail);
  memcpy (stream->data + offset, copy, size);
}

guint
row_line (guint height, guint row)
{
  if (height == 576)
    return (row & 1 ? 336 : 23) + row / 2;
  if (height == 486)
    return (row & 1 ? 21 : 283) + row / 2;
  return (row & 1 ? 286 : 23) + row / 2;
}

/* GStreamer's own unpacking is the judge of each format's layout. */
static gboolean
row_is_right (GstVideoFrame *picture, guint row, const Raster *raster,
    guint frame, guint line)
{
  static const guint places[] = { 2, 1, 3,
    5 }; /* of Cb Y Cr Y in two A Y Cb Cr */
  const GstVideoFormatInfo *finfo = picture->info.finfo;
  gboolean wide = finfo->depth[0] > 8;
  guint mask = wide && raster->depth > 8 ? 0x3ff : 0x3fc;
  guint16 pixels[4 * 1030];

  finfo->unpack_func (finfo, 0, pixels, picture->data, picture->info.stride, 0,
      (gint) row, (gint) raster->width);
  for (guint i = 0; i < 2 * raster->width; i++) {
    guint place = i / 4 * 8 + places[i % 4];
    guint value =
        wide ? pixels[place] >> 6 : (guint) ((guint8 *) pixels)[place] << 2;

    if (value != (sample (frame, line, i) & mask))
      return FALSE;
  }
  return TRUE;
}

guint
count_wrong_rows (
    GstSample *result, const Raster *raster, guint frame, guint first_line)
{
  GstVideoFrame picture;
  GstVideoInfo info;
  guint wrong = 0;

  g_assert_true (
      gst_video_info_from_caps (&info, gst_sample_get_caps (result)));
  g_assert_cmpint (info.width, ==, raster->width);
  g_assert_true (gst_video_frame_map (
      &picture, &info, gst_sample_get_buffer (result), GST_MAP_READ));
  for (guint row = 0; row < (guint) GST_VIDEO_INFO_FIELD_HEIGHT (&info); row++)
    wrong += !row_is_right (&picture, row, raster, frame,
        first_line ? first_line + row : row_line (info.height, row));
  gst_video_frame_unmap (&picture);
  return wrong;
}
