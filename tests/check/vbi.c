/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "vbi.h"

const Reading tvp5150_reading = { SIX_BITS_FROM_DID, FALSE, 0x80 };

static guint8
with_parity (guint value)
{
  value &= 0x3f;
  return value | (__builtin_popcount (value) % 2 ? 0x40 : 0x80);
}

guint8 *
put_packet (guint8 *frame, const Raster *raster, const Reading *reading,
    guint line, guint sdid, const void *data, gsize size)
{
  gboolean second = line > raster->lines / 2 + 1;
  guint number = line + reading->line_offset -
      (second && reading->line_in_field ? raster->lines / 2 + 1 : 0);
  guint words = (size + 1 + reading->checksum_last_but_one + 3) / 4;
  guint place = 8 + (reading->checksum_last_but_one ? 4 * words - 2 : size),
        sum = 0;
  guint8 *packet = reading->before_line
      ? frame + sav_offset (raster, 0, line) - 8 - 4 * words
      : frame + eav_offset (raster, 0, line + 1) + 4;
  const guint8 header[] = { 0x00, 0xff, 0xff, second ? 0x55 : 0x91,
    with_parity (sdid | reading->mode_bits), with_parity (words), number & 0xff,
    number >> 8 };

  memset (packet, reading->fill, 8 + 4 * words);
  memcpy (packet, header, sizeof header);
  memcpy (packet + 8, data, size);
  for (guint i = reading->checksum == EIGHT_BITS_FROM_DATA ? 8 : 3; i < place;
       i++)
    sum += packet[i];
  packet[place] = reading->checksum == SIX_BITS_FROM_DID ? sum & 0x3f
      : reading->checksum == SIX_BITS_WITH_PARITY        ? with_parity (sum)
                                                         : sum;
  return packet;
}

void
put_luma (guint8 *frame, const Raster *raster, guint line, const guint8 *luma)
{
  for (guint x = 0; x < 720; x++)
    frame[sav_offset (raster, 0, line) + 4 + 2 * x + 1] =
        CLAMP (luma[x], 1, 254);
}

GByteArray *
make_black_frame (const Raster *raster)
{
  GByteArray *frame = make_stream (raster, 1);

  for (guint line = 1; line <= raster->lines; line++) {
    for (guint i = 0; i < 1440; i++)
      frame->data[sav_offset (raster, 0, line) + 4 + i] = i & 1 ? 0x10 : 0x80;
  }
  return frame;
}

gchar *
caption_hex (GstBuffer *buffer)
{
  const GstVideoCaptionMeta *meta = gst_buffer_get_video_caption_meta (buffer);
  GString *hex = g_string_new (NULL);

  fail_unless (
      gst_buffer_get_n_meta (buffer, GST_VIDEO_CAPTION_META_API_TYPE) <= 1);
  for (gsize i = 0; meta && i < meta->size; i++)
    g_string_append_printf (hex, "%02x", meta->data[i]);
  return g_string_free (hex, FALSE);
}

gchar *
run_text (Run *run, const gchar *sink)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < run_count (run, sink); i++) {
    GstBuffer *buffer = gst_sample_get_buffer (run_sample (run, sink, i));
    GstMapInfo map;

    gst_buffer_map (buffer, &map, GST_MAP_READ);
    g_string_append (text, i ? "|" : "");
    g_string_append_len (text, (const gchar *) map.data, (gssize) map.size);
    gst_buffer_unmap (buffer, &map);
  }
  return g_string_free (text, FALSE);
}
