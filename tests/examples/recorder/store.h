/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The folder of segments: their names, and which of them to delete.
 *
 * A segment is named as in ch01-00000042-20240131T235959Z.ts. The serial number
 * alone gives the order, since a board's clock may jump. No file with another
 * kind of name is ever touched. */

#pragma once

#include <glib.h>

#define MAX_CHANNELS 16

typedef struct Store Store;

/* Makes the folder if need be, and locks it against a second recorder. */
Store *store_open (const gchar *folder, guint keep, GError **error);
void store_close (Store *store);

/* The path for the next segment of @channel (from 1). Deletes the channel's
 * oldest, so that it has at most "keep" with the new one. Different channels
 * may call this at the same time. */
gchar *store_next_segment (Store *store, guint channel);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Store, store_close)
