/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Capture from the simulator: one buffer a frame, paced by the pipeline's
 * clock. */

#include "gsttvpcapture.h"

#include <string.h>

#include "bt656/parser.h"

/* Further behind than this, a real device would have lost frames too. */
#define MAX_BACKLOG GST_SECOND

/* The pipeline's clock need not keep the system's pace, so it is asked
 * often. */
#define CLOCK_CHECK (5 * GST_MSECOND)

typedef struct
{
  GstTvpCapture parent;
  GstTvpCaptureConfig config;

  gboolean started;
  TvpFormat format;
  GstClockTime base; /* the next frame is @count frames after it */
  gint64 count;
  GstBuffer *ready; /* made, but not yet due */
} SimCapture;

static void
describe (SimCapture *self, const TvpFormat *format)
{
  GstVideoInfo *info = &self->parent.info;
  gboolean interlaced = format->scan == TVP_SCAN_INTERLACED;

  gst_video_info_set_interlaced_format (info, GST_VIDEO_FORMAT_UYVY,
      interlaced ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED
                 : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE,
      format->width, tvp_format_height (format));
  if (interlaced)
    GST_VIDEO_INFO_FIELD_ORDER (info) = GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
  gst_tvp_capture_describe (info, format);
}

/* What a bridge that strips the timing codes makes of a frame */
static GstBuffer *
strip (SimCapture *self, GBytes *bytes)
{
  const GstVideoInfo *info = &self->parent.info;
  const TvpStreamHints hints = { 0 };
  TvpFramerStats stats = { 0 };
  g_autoptr (TvpParser) parser = tvp_parser_new (&hints, 0, &stats);
  g_autoptr (TvpFrame) frame = NULL;
  const guint8 *rows[TVP_MAX_HEIGHT];
  GstBuffer *buffer;
  guint8 *data;

  tvp_parser_push (parser, g_bytes_ref (bytes));
  tvp_parser_finish (parser);
  if (!(frame = tvp_parser_next (parser)) ||
      frame->format.width != self->format.width)
    return gst_buffer_new ();

  frame->format.scan = self->format.scan;
  tvp_frame_rows (frame, info->height, rows);
  data = g_malloc (info->size);
  for (gint row = 0; row < info->height; row++) {
    for (gint i = 0; i < info->stride[0]; i++)
      data[row * info->stride[0] + i] = rows[row]
          ? tvp_word (rows[row], frame->format.depth, i)
          : i & 1 ? TVP_BLACK_LUMA
                  : TVP_BLACK_CHROMA;
  }
  buffer = gst_buffer_new_wrapped (data, info->size);
  if (GST_VIDEO_INFO_IS_INTERLACED (info))
    GST_BUFFER_FLAG_SET (
        buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF);
  return buffer;
}

static GstClockTime
next_time (const SimCapture *self)
{
  return self->base +
      (self->count ? tvp_format_duration (&self->format, self->count) : 0);
}

static GstBuffer *
run_frame (SimCapture *self)
{
  GstClockTime now =
      self->config.live ? gst_tvp_running_time (self->config.element) : 0;
  gboolean discont = !self->started || now > next_time (self) + MAX_BACKLOG;
  TvpFormat format;
  g_autoptr (GBytes) bytes = tvp_sim_run_frame (self->config.sim, &format);
  GstBuffer *buffer;

  if (discont || !tvp_format_equal (&format, &self->format)) {
    self->base = discont ? now : next_time (self);
    self->count = 0;
    self->format = format;
    self->started = TRUE;
    describe (self, &format);
  }

  if (!bytes)
    buffer = gst_buffer_new ();
  else
    buffer = self->parent.is_raw ? strip (self, bytes)
                                 : gst_buffer_new_wrapped_bytes (bytes);

  GST_BUFFER_PTS (buffer) = next_time (self);
  self->count++;
  GST_BUFFER_DURATION (buffer) = next_time (self) - GST_BUFFER_PTS (buffer);
  if (discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  return buffer;
}

/* A frame is due when its last line has been scanned. The simulator always has
 * one, so there is no timeout to keep. */
static GstTvpReadResult
sim_read (GstTvpCapture *capture, GstClockTime timeout, GstBuffer **buffer,
    GError **error)
{
  SimCapture *self = (SimCapture *) capture;
  GstClockTime wait = 0, now;

  if (!self->ready)
    self->ready = run_frame (self);

  do {
    if (gst_tvp_capture_wait (self->config.poll, -1, wait) ==
        GST_TVP_READ_FLUSHING)
      return GST_TVP_READ_FLUSHING;
    now = gst_element_get_current_running_time (self->config.element);
    wait = self->config.live && now < next_time (self)
        ? MIN (next_time (self) - now, CLOCK_CHECK)
        : 0;
  } while (wait > 0);

  *buffer = g_steal_pointer (&self->ready);
  return GST_TVP_READ_OK;
}

static void
sim_close (GstTvpCapture *capture)
{
  gst_clear_buffer (&((SimCapture *) capture)->ready);
  g_free (capture);
}

GstTvpCapture *
gst_tvp_capture_open_sim (const GstTvpCaptureConfig *config)
{
  SimCapture *self = g_new0 (SimCapture, 1);

  self->parent = (GstTvpCapture){ sim_read, sim_close,
    .is_raw = config->stream_type == GST_TVP_STREAM_RAW,
    .max_latency = MAX_BACKLOG };
  self->config = *config;
  tvp_sim_get_format (config->sim, &self->format);
  describe (self, &self->format);
  return &self->parent;
}
