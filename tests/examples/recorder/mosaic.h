/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The preview: the newest frame of every channel in a grid, in reading order.
 * It never waits for a channel, nor a channel for it. The tile of a channel
 * that is down is blue. */

#pragma once

#include "channel.h"

typedef struct Mosaic Mosaic;

/* Shows @channels in a window; or, if @path is given, keeps a JPEG picture
 * there, replaced whole each second. The channels must outlive the mosaic. */
Mosaic *mosaic_new (GPtrArray *channels, const gchar *path, GError **error);
void mosaic_free (Mosaic *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Mosaic, mosaic_free)
