/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where tvpsrc's bytes come from: a V4L2 node, a character device, a FIFO, a
 * file or the simulator. */

#pragma once

#include <gst/video/video.h>

#include "sim/sim.h"

typedef enum
{
  GST_TVP_STREAM_AUTO,
  GST_TVP_STREAM_BT656,
  GST_TVP_STREAM_RAW,
} GstTvpStreamType;

typedef struct
{
  GstElement *element; /* for its clock and its log */
  GstPoll *poll; /* the element's, which it sets flushing to end any wait */
  const gchar *device;
  const gchar *vbi_device; /* or NULL */
  TvpSim *sim; /* if the device is the simulator */
  GstTvpStreamType stream_type;
  const gchar *standard; /* a nick to tell a V4L2 driver, or NULL */
  const gchar *input; /* likewise */
  gboolean live;
  gboolean wait_for_writer; /* of a FIFO, after the last one has left */
} GstTvpCaptureConfig;

typedef enum
{
  GST_TVP_READ_OK, /* the buffer is empty if a frame's time passed without one
                    */
  GST_TVP_READ_TIMEOUT,
  GST_TVP_READ_FLUSHING,
  GST_TVP_READ_END,
  GST_TVP_READ_CHANGED, /* the format has changed: open the device again */
  GST_TVP_READ_FAILED,
} GstTvpReadResult;

typedef struct _GstTvpCapture GstTvpCapture;

struct _GstTvpCapture
{
  /* A buffer has a duration only if its time is exact, and no time at all if it
   * is from a recording. */
  GstTvpReadResult (*read) (GstTvpCapture *self, GstClockTime timeout,
      GstBuffer **buffer, GError **error);
  void (*close) (GstTvpCapture *self);

  gboolean is_raw; /* video, rather than BT.656 */
  GstVideoInfo info; /* of that video */
  guint depth; /* of BT.656 words, if the device says; or 0 */
  gboolean is_recording; /* so the chip's status says nothing about it */
  GstClockTime max_latency;
};

GstTvpCapture *gst_tvp_capture_open (
    const GstTvpCaptureConfig *config, GError **error);

static inline void
gst_tvp_capture_close (GstTvpCapture *self)
{
  self->close (self);
}

/* For the back ends */
GstTvpCapture *gst_tvp_capture_open_sim (const GstTvpCaptureConfig *config);
GstTvpCapture *gst_tvp_capture_open_file (
    const GstTvpCaptureConfig *config, GError **error);
GstTvpCapture *gst_tvp_capture_open_v4l2 (
    const GstTvpCaptureConfig *config, GError **error);

/* Waits for @fd to be readable, or, if it is -1, for the time to pass. */
GstTvpReadResult gst_tvp_capture_wait (
    GstPoll *poll, gint fd, GstClockTime timeout);

/* The element's running time; 0 while it has no clock. */
GstClockTime gst_tvp_running_time (GstElement *element);

/* Describes interlaced or progressive video of @format's system. */
void gst_tvp_capture_describe (GstVideoInfo *info, const TvpFormat *format);
