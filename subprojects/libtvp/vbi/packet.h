/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sliced lines to and from the chips' ancillary packets.
 *
 * The datasheets disagree on the checksum, its place, the fill byte, the
 * service code and the line number, and no capture of a real packet has settled
 * it. Reading accepts every one of them; docs/vbi.md has the list. */

#pragma once

#include "bt656/ancillary.h"
#include "vbi/service.h"

#define TVP_MAX_PACKET_SIZE \
  (TVP_ANC_HEADER_SIZE + TVP_ANC_VALUE_MASK * TVP_ANC_WORD_SIZE)

typedef enum
{
  TVP_DIALECT_UNKNOWN,
  TVP_DIALECT_TVP5150,
  TVP_DIALECT_TVP5154,
  TVP_DIALECT_TVP5160,
} TvpDialect;

typedef enum
{
  TVP_PACKET_OK,
  TVP_PACKET_FOREIGN, /* not sliced VBI data */
  TVP_PACKET_BAD, /* no reading of it has a right checksum */
} TvpPacketResult;

/* From the name of a chip, such as "tvp5150". @chip may be NULL. */
TvpDialect tvp_dialect_from_chip (const gchar *chip);

/* Reads a packet that tvp_anc_size() accepts. @system and @dialect only choose
 * between readings that are otherwise as good. */
TvpPacketResult tvp_packet_read (const guint8 *packet, const TvpSystem *system,
    TvpDialect dialect, TvpSliced *sliced);

/* Writes up to TVP_MAX_PACKET_SIZE bytes, and returns how many. @matches has
 * the teletext filters that matched: bit 0 for filter 1, bit 1 for filter 2. */
gsize tvp_packet_write (const TvpSliced *sliced, const TvpSystem *system,
    TvpDialect dialect, guint matches, guint8 *packet);
