/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Teletext packets (EN 300 706), in the bit order of a .t42 file. */

#pragma once

#include "vbi/service.h"

#define TVP_TELETEXT_COLUMNS 40
#define TVP_TELETEXT_UNIT_SIZE 46

/* Control bits of a page header */
#define TVP_PAGE_ERASE (1 << 4)
#define TVP_PAGE_SUBTITLE (1 << 6)
#define TVP_PAGE_SUPPRESS_HEADER (1 << 7)

/* Hamming 8/4. libzvbi has these too, but the simulator and the slicer's
 * filters must work without it. Decoding gives -1 for two wrong bits. */
guint8 tvp_hamming_encode (guint nibble);
gint tvp_hamming_decode (guint8 byte);

/* @page is in hexadecimal, as 0x888. @text is padded with spaces. */
void tvp_teletext_header (
    guint8 *packet, guint page, guint control, const gchar *text);
void tvp_teletext_row (
    guint8 *packet, guint page, guint row, const gchar *text);

/* Makes an EN 300 472 data unit of a packet from line 7 to 22 of @field. */
void tvp_teletext_unit (
    const guint8 *packet, guint field, guint line, guint8 *unit);
