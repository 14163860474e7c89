/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a frame's standard metas to the VBI lines that tvpmux sends. */

#pragma once

#include <gst/video/video.h>

#include "vbi/service.h"

typedef struct
{
  /* Caption pairs for each field. A line carries one; a frame may bring
   * more. */
  GByteArray *pairs[2];
  gboolean has_captions;
} GstTvpMuxVbi;

void gst_tvp_mux_vbi_init (GstTvpMuxVbi *self);
void gst_tvp_mux_vbi_clear (GstTvpMuxVbi *self);

/* Appends to an array of TvpSliced. */
void gst_tvp_mux_vbi_collect (GstTvpMuxVbi *self, GstBuffer *buffer,
    const GstVideoInfo *info, const TvpFormat *format, GArray *lines);
