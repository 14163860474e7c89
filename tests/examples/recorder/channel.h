/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One camera, from tvpsrc to its segments. Each has a pipeline of its own, so
 * that no error, stall or change of caps can reach another. One that fails is
 * started again until it works. */

#pragma once

#include "store.h"

#include <gst/gst.h>

typedef struct Channel Channel;

typedef struct
{
  gint segment_seconds;
  gint bitrate; /* kbit/s */
  gchar *preset; /* x264's */
} Encoding;

/* Called once, when a channel has ended for good. @error is NULL unless it is
 * one that trying again cannot cure: a wrong setting, or a failed write. */
typedef void (*ChannelEnded) (const GError *error, gpointer data);

/* @number counts from 1; @settings are tvpsrc's properties. @encoding must
 * outlive the channel. */
Channel *channel_new (guint number, const gchar *settings,
    const Encoding *encoding, GError **error);
void channel_free (Channel *self);

void channel_start (
    Channel *self, Store *store, ChannelEnded ended, gpointer data);

/* Asks the channel to write what it holds, and end. */
void channel_stop (Channel *self);

gboolean channel_set (Channel *self, const gchar *settings, GError **error);

/* The newest frame, or NULL if the channel is down. For any thread. */
GstSample *channel_get_picture (Channel *self);
