/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "feed.h"

/* EN 300 706 8.2 */
static const guint8 hamming[] = { 0x15, 0x02, 0x49, 0x5e, 0x64, 0x73, 0x38,
  0x2f, 0xd0, 0xc7, 0x8c, 0x9b, 0xa1, 0xb6, 0xfd, 0xea };

Feed
feed_new (const Raster *raster, const gchar *rest)
{
  Feed feed = { run_new ("tvpdemux name=in ! tvpvbiparse name=vbi %s vbi.src ! "
                         "fakesink name=out",
                    rest),
    raster, make_black_frame (raster), make_black_frame (raster) };

  run_open (feed.run, NULL, GST_FORMAT_BYTES);
  return feed;
}

void
feed_clear (Feed *feed)
{
  run_free (feed->run);
  g_byte_array_unref (feed->black);
  g_byte_array_unref (feed->frame);
}

guint8 *
feed_add (Feed *feed, guint line, guint sdid, const void *data, gsize size)
{
  return put_packet (feed->frame->data, feed->raster, &tvp5150_reading, line,
      sdid, data, size);
}

void
feed_send (Feed *feed)
{
  fail_unless_equals_int (
      run_push (feed->run, feed->frame->data, feed->frame->len), GST_FLOW_OK);
  memcpy (feed->frame->data, feed->black->data, feed->frame->len);
}

guint8
odd (guint8 byte)
{
  return __builtin_popcount (byte) % 2 ? byte : byte | 0x80;
}

void
send_pairs (Feed *feed, guint line, const gchar *text)
{
  for (; *text; text += 2) {
    feed_add (
        feed, line, CAPTION, (guint8[]){ odd (text[0]), odd (text[1]) }, 2);
    feed_send (feed);
  }
}

void
make_row (guint8 *packet, guint magazine, guint row, const gchar *start,
    const gchar *text)
{
  packet[0] = 0x27;
  packet[1] = hamming[(magazine & 7) | (row & 1) << 3];
  packet[2] = hamming[row >> 1];
  for (guint i = 3; i < 43; i++)
    packet[i] = start && i < 11 ? hamming[g_ascii_xdigit_value (start[i - 3])]
                                : odd (*text ? *text++ : ' ');
}
