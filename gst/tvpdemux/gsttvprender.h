/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Rows of a picture, wherever they lie, into a video frame in one pass. */

#pragma once

#include <gst/video/video.h>

#include "gsttvpkernels.h"

#define GST_TVP_OUTPUT_FORMATS \
  "{ UYVY, I420, NV12, Y42B, YUY2, v210, I422_10LE }"

typedef enum
{
  GST_TVP_PACKING_UYVY,
  GST_TVP_PACKING_YUY2,
  GST_TVP_PACKING_10_BIT, /* as UYVY, in 16-bit words */
} GstTvpPacking;

typedef struct
{
  const guint8 *const *rows; /* NULL for a black row */
  guint step; /* from one row to the next in @rows */
  guint count;
  GstTvpPacking packing;
  gboolean signed_chroma;
  gboolean interlaced; /* so chroma must not cross from row to next row */
} GstTvpRows;

typedef struct _GstTvpRenderer GstTvpRenderer;

GstTvpRenderer *gst_tvp_renderer_new (guint width);
void gst_tvp_renderer_free (GstTvpRenderer *self);

void gst_tvp_renderer_draw (
    GstTvpRenderer *self, const GstTvpRows *rows, GstVideoFrame *frame);
