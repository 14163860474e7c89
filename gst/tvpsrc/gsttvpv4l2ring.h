/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The mapped buffers of a V4L2 node that is streaming. */

#pragma once

#include "gsttvpv4l2.h"

typedef struct _GstTvpRing GstTvpRing;

/* A buffer that the driver has filled */
typedef struct
{
  guint8 *data;
  gsize size;
  guint32 index, flags, field, sequence; /* as in struct v4l2_buffer */
  GstClockTime time; /* monotonic; NONE if the driver has another clock */
} GstTvpFilled;

/* @fd must stay open until the ring is stopped. @path is for errors. */
GstTvpRing *gst_tvp_ring_start (
    gint fd, enum v4l2_buf_type type, const gchar *path, GError **error);

/* Frees the device. Buffers that are lent stay valid. */
void gst_tvp_ring_stop (GstTvpRing *self);

guint gst_tvp_ring_length (const GstTvpRing *self);

/* Never waits. Returns 0, EAGAIN, or the errno of a failure, which may be that
 * of giving an earlier buffer back. */
gint gst_tvp_ring_take (GstTvpRing *self, GstTvpFilled *filled);

void gst_tvp_ring_give_back (GstTvpRing *self, const GstTvpFilled *filled);

/* Wraps @filled in a buffer that gives it back when it is freed. NULL if that
 * would leave the driver too few. */
GstBuffer *gst_tvp_ring_lend (GstTvpRing *self, const GstTvpFilled *filled);
