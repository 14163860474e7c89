/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The content advisory packet of XDS, which the V-chip acts on (CEA-608). */

#pragma once

#include <glib.h>

/* From the packet's two bytes: "TV-14 DL", "PG-13", "14+". NULL if they name no
 * rating. */
gchar *tvp_rating_describe (guint8 first, guint8 second);
