/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Vertical interval timecode (SMPTE 12M), as the chips store it: the eight data
 * bits of each of the nine groups on the line, the last of them the CRC. */

#pragma once

#include "bt656/raster.h"

#define TVP_VITC_SIZE 9
#define TVP_VITC_GROUP_BITS 10

typedef struct
{
  guint hours, minutes, seconds, frames;
  gboolean drop_frame;
  guint32 user_bits; /* the first group is the lowest */
} TvpTimecode;

/* FALSE if the CRC is wrong, or the digits are no time of day. */
gboolean tvp_vitc_decode (
    const guint8 *data, const TvpSystem *system, TvpTimecode *timecode);

void tvp_vitc_encode (const TvpTimecode *timecode, const TvpSystem *system,
    guint field, guint8 *data);
