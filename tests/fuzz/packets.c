/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Horizontal blanking to sliced lines, in every dialect. What is read must
 * survive being written and read again. */

#include "input.h"
#include "vbi/packet.h"

static void
read_packet (
    const guint8 *data, gsize size, const TvpSystem *system, TvpDialect dialect)
{
  g_autofree guint8 *packet = g_memdup2 (data, size);
  guint8 written[TVP_MAX_PACKET_SIZE];
  TvpSliced sliced;

  if (tvp_packet_read (packet, system, dialect, &sliced) != TVP_PACKET_OK)
    return;
  g_assert_cmpuint (sliced.size, <=, TVP_MAX_PAYLOAD);
  tvp_sliced_is_valid (&sliced);

  size = tvp_packet_write (&sliced, system, dialect, 0, written);
  g_assert_cmpuint (tvp_anc_size (written, size), ==, size);
  g_assert_cmpint (
      tvp_packet_read (written, system, dialect, &sliced), !=, TVP_PACKET_BAD);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  Input input = { data, size };
  g_autoptr (GByteArray) packets = g_byte_array_new ();
  guint choices = take_8 (&input);

  tvp_anc_collect (input.data, input.size, choices & 8 ? 10 : 8, packets, 1024);
  for (gsize at = 0, length; at < packets->len; at += length) {
    length = tvp_anc_size (packets->data + at, packets->len - at);
    g_assert_cmpuint (length, >, 0);
    read_packet (packets->data + at, length,
        choices & 4 ? &tvp_system_525 : &tvp_system_625, choices & 3);
  }
  return 0;
}
