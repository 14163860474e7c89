/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Raw VBI lines from a /dev/vbi node, for a bridge that strips them from
 * video. */

#pragma once

#include <gst/gst.h>

typedef struct _GstTvpVbiNode GstTvpVbiNode;

GstTvpVbiNode *gst_tvp_vbi_node_open (const gchar *path, GError **error);
void gst_tvp_vbi_node_close (GstTvpVbiNode *self);

/* Attaches the lines that have come for frames up to this one, which its driver
 * stamped @time (monotonic, or NONE). It never waits. */
gboolean gst_tvp_vbi_node_attach (
    GstTvpVbiNode *self, GstBuffer *buffer, GstClockTime time, GError **error);
