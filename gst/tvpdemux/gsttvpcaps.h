/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Choosing tvpdemux's output caps. */

#pragma once

#include <gst/video/video.h>

/* The best caps in @peer for pictures like @native, or NULL. Downstream's order
 * decides between its structures, ours within one. */
GstCaps *gst_tvp_caps_choose (
    const GstVideoInfo *native, gboolean offer_486, GstCaps *peer);
