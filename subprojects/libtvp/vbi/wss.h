/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Aspect ratio and copy control: WSS in 625 lines (EN 300 294) and CGMS-A in
 * 525 (IEC 61880). */

#pragma once

#include "vbi/service.h"

#define TVP_CGMS_BITS 20

typedef struct
{
  guint bits; /* the first one sent is the lowest; without the CRC */
  const gchar *aspect; /* of the picture: "4:3", "14:9", "16:9" or ">16:9" */
  gboolean anamorphic; /* the frame itself is 16:9 */
  gboolean letterbox;
  guint afd; /* the active format code of ETSI TS 101 154 */
  const gchar *copy_control; /* "unrestricted", "once", "no-more" or "never" */
} TvpWss;

/* FALSE if the parity or the CRC is wrong. */
gboolean tvp_wss_decode (const TvpSliced *sliced, TvpWss *wss);

/* Fills the payload of @sliced, whose service is set, from the 14 data bits. */
void tvp_wss_encode (TvpSliced *sliced, guint bits);

/* The data bits that come nearest to an active format in a 4:3 or 16:9
 * frame. */
guint tvp_wss_bits_from_afd (
    TvpService service, guint afd, gboolean wide_frame);

/* The 20 bits of a CGMS-A line, to and from the chips' three bytes. */
guint tvp_cgms_unpack (const guint8 *data);
void tvp_cgms_pack (guint8 *data, guint bits);
