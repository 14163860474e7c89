/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Capture by V4L2 streaming. The driver's buffers go downstream as they are,
 * unless that would leave it too few. */

#include "gsttvpv4l2.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "bt656/timeline.h"
#include "gsttvpv4l2control.h"
#include "gsttvpv4l2ring.h"
#include "gsttvpv4l2vbi.h"

#define NOMINAL_PERIOD (GST_SECOND / 25)

/* A driver's stamp that is further off than this is taken for a wrong one. */
#define OLDEST_STAMP (10 * GST_SECOND)

typedef struct
{
  GstTvpCapture parent;
  GstTvpCaptureConfig config;
  gchar *path;
  gint fd;
  GstTvpV4l2Format format;
  GstTvpRing *ring;
  GstTvpVbiNode *vbi;

  TvpTimeline *timeline;
  gint64 count;
  GstTvpFilled last; /* without its data */
} V4l2Capture;

static gboolean
start_streaming (V4l2Capture *self, GError **error)
{
  struct v4l2_event_subscription changes = { V4L2_EVENT_SOURCE_CHANGE };

  gst_tvp_v4l2_ioctl (self->fd, VIDIOC_G_INPUT, &changes.id);
  gst_tvp_v4l2_ioctl (self->fd, VIDIOC_SUBSCRIBE_EVENT, &changes);
  self->ring =
      gst_tvp_ring_start (self->fd, self->format.type, self->path, error);
  if (self->ring)
    self->parent.max_latency =
        MAX (gst_tvp_ring_length (self->ring), 2) * NOMINAL_PERIOD;
  return self->ring != NULL;
}

static gboolean
is_padded (const GstTvpV4l2Format *format)
{
  return format->row_size != 0 && format->stride != format->row_size;
}

static GstBuffer *
copy_rows (const GstTvpV4l2Format *format, const guint8 *data, gsize size)
{
  guint rows;
  guint8 *copy;

  if (!is_padded (format))
    return gst_buffer_new_memdup (data, size);

  rows = MIN (format->height,
      (size + format->stride - format->row_size) / format->stride);
  copy = g_malloc ((gsize) rows * format->row_size + 1);
  for (gsize row = 0; row < rows; row++)
    memcpy (copy + row * format->row_size, data + row * format->stride,
        format->row_size);
  return gst_buffer_new_wrapped_full (0, copy,
      (gsize) rows * format->row_size + 1, 0, (gsize) rows * format->row_size,
      copy, g_free);
}

/* Returns NULL if the driver's buffer holds nothing of use. Padded rows are
 * copied: a byte stream has no stride, and not all of downstream reads
 * GstVideoMeta. */
static GstBuffer *
take_data (V4l2Capture *self, GstTvpFilled *filled)
{
  const GstTvpV4l2Format *format = &self->format;
  gsize whole = (gsize) format->stride * format->height;
  GstBuffer *buffer = NULL;

  if (format->row_size)
    filled->size = MIN (filled->size, whole);
  if (filled->size > 0 &&
      (!self->parent.is_raw ||
          filled->size + format->stride - format->row_size >= whole)) {
    if (!is_padded (format) &&
        (buffer = gst_tvp_ring_lend (self->ring, filled)))
      return buffer;
    buffer = copy_rows (format, filled->data, filled->size);
  }
  gst_tvp_ring_give_back (self->ring, filled);
  return buffer;
}

static GstClockTime
period_of (const V4l2Capture *self)
{
  const GstVideoInfo *info = &self->parent.info;

  return self->parent.is_raw
      ? tvp_duration (GST_VIDEO_INFO_FIELD_RATE_N (info), info->fps_d, 1)
      : NOMINAL_PERIOD;
}

/* The running time at which the buffer's first line was captured */
static GstClockTime
capture_time (const V4l2Capture *self, const GstTvpFilled *from, gsize size)
{
  const GstClockTime byte_rate = 27000000;
  GstClockTime now = gst_tvp_running_time (self->config.element);
  GstClockTimeDiff age =
      GST_CLOCK_DIFF (from->time, g_get_monotonic_time () * GST_USECOND);
  gboolean trusted =
      GST_CLOCK_TIME_IS_VALID (from->time) && age >= 0 && age < OLDEST_STAMP;

  if (!trusted)
    age = 0;
  if (!trusted ||
      (from->flags & V4L2_BUF_FLAG_TSTAMP_SRC_MASK) ==
          V4L2_BUF_FLAG_TSTAMP_SRC_EOF)
    age +=
        self->parent.is_raw ? period_of (self) : size * GST_SECOND / byte_rate;
  return now - MIN ((GstClockTime) age, now);
}

/* Video gets its final times here. A byte stream gets them in tvpdemux, which
 * knows its frame rate. */
static void
smooth_time (V4l2Capture *self, GstBuffer *buffer, gint64 missed)
{
  const GstVideoInfo *info = &self->parent.info;
  gint64 size = (gint64) info->size, offset = self->count * size, duration;
  TvpStamp stamp = { TVP_STAMP_ARRIVAL, offset, size,
    (gint64) GST_BUFFER_PTS (buffer), GST_BUFFER_IS_DISCONT (buffer) };
  TvpBeat beat = { GST_VIDEO_INFO_FIELD_RATE_N (info), info->fps_d, offset,
    size, offset, missed };
  gboolean jumped;

  tvp_timeline_add_stamp (self->timeline, &stamp);
  tvp_timeline_locate (self->timeline, &beat, 0, &jumped);
  GST_BUFFER_PTS (buffer) = tvp_timeline_advance (self->timeline, &duration);
  GST_BUFFER_DURATION (buffer) = duration;
  if (jumped)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
}

static gboolean
is_second_field (const V4l2Capture *self, guint32 field)
{
  return self->format.field == V4L2_FIELD_ALTERNATE &&
      (field == V4L2_FIELD_BOTTOM) ==
      (GST_VIDEO_INFO_FIELD_ORDER (&self->parent.info) ==
          GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST);
}

/* Both fields of a frame have one sequence number, so the loss of one shows
 * only in that its partner's kind comes twice. */
static gboolean
follows_loss (const V4l2Capture *self, const GstTvpFilled *from)
{
  return from->sequence - self->last.sequence > 1 ||
      (self->format.field == V4L2_FIELD_ALTERNATE &&
          from->field == self->last.field);
}

/* By the driver's stamps, since not every driver counts all that it drops. */
static gint64
count_missed (const V4l2Capture *self, const GstTvpFilled *from)
{
  GstClockTime period = period_of (self);

  if (self->count == 0 || !follows_loss (self, from) ||
      !GST_CLOCK_TIME_IS_VALID (from->time) ||
      from->time < self->last.time + period ||
      from->time > self->last.time + OLDEST_STAMP)
    return 0;
  return (gint64) ((from->time - self->last.time + period / 2) / period) - 1;
}

static void
describe_buffer (V4l2Capture *self, const GstTvpFilled *from, GstBuffer *buffer)
{
  const GstVideoInfo *info = &self->parent.info;

  if (self->count == 0 || follows_loss (self, from))
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  if (from->flags & V4L2_BUF_FLAG_ERROR)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  GST_BUFFER_PTS (buffer) =
      capture_time (self, from, gst_buffer_get_size (buffer));

  if (self->parent.is_raw) {
    smooth_time (self, buffer, count_missed (self, from));
    if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
      GST_BUFFER_FLAG_SET (buffer,
          from->field == V4L2_FIELD_BOTTOM ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD
                                           : GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
    else if (GST_VIDEO_INFO_FIELD_ORDER (info) ==
        GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
      GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
    if (GST_VIDEO_INFO_IS_INTERLACED (info))
      GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
  }
  self->last = *from;
  self->count++;
}

static GstTvpReadResult
v4l2_read (GstTvpCapture *capture, GstClockTime timeout, GstBuffer **buffer,
    GError **error)
{
  V4l2Capture *self = (V4l2Capture *) capture;
  GstTvpReadResult result =
      gst_tvp_capture_wait (self->config.poll, self->fd, timeout);
  struct v4l2_event event;
  GstTvpFilled filled;
  gint number;

  if (result == GST_TVP_READ_FLUSHING)
    return result;
  if (gst_tvp_v4l2_ioctl (self->fd, VIDIOC_DQEVENT, &event) == 0)
    return GST_TVP_READ_CHANGED;

  number = gst_tvp_ring_take (self->ring, &filled);
  if (number == 0 && (*buffer = take_data (self, &filled))) {
    describe_buffer (self, &filled, *buffer);

    /* tvpdemux keeps the metas of a frame's first field. */
    if (!self->vbi || is_second_field (self, filled.field) ||
        gst_tvp_vbi_node_attach (self->vbi, *buffer, filled.time, error))
      return GST_TVP_READ_OK;
    gst_clear_buffer (buffer);
    return GST_TVP_READ_FAILED;
  }
  if (number != 0 && number != EAGAIN) {
    gst_tvp_v4l2_fail (error, self->path, "capture", number);
    return GST_TVP_READ_FAILED;
  }

  /* Should poll() report an error that DQBUF does not, do not spin on it. */
  return result == GST_TVP_READ_OK
      ? gst_tvp_capture_wait (self->config.poll, -1, GST_MSECOND)
      : result;
}

static void
v4l2_close (GstTvpCapture *capture)
{
  V4l2Capture *self = (V4l2Capture *) capture;

  g_clear_pointer (&self->ring, gst_tvp_ring_stop);
  g_clear_pointer (&self->vbi, gst_tvp_vbi_node_close);
  close (self->fd);
  tvp_timeline_free (self->timeline);
  g_free (self->path);
  g_free (self);
}

GstTvpCapture *
gst_tvp_capture_open_v4l2 (const GstTvpCaptureConfig *config, GError **error)
{
  guint32 capabilities;
  gint fd = gst_tvp_v4l2_open (config->device,
      V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE, "video capture",
      &capabilities, error);
  V4l2Capture *self;

  if (fd < 0)
    return NULL;

  self = g_new0 (V4l2Capture, 1);
  self->parent = (GstTvpCapture){ v4l2_read, v4l2_close };
  self->config = *config;
  self->path = g_strdup (config->device);
  self->fd = fd;
  self->timeline = tvp_timeline_new (0);

  /* The control thread reports an input that the node does not have. */
  if (config->input)
    gst_tvp_v4l2_set_input (fd, config->device, config->input, NULL);

  if (!gst_tvp_v4l2_negotiate (
          fd, capabilities, config, &self->format, &self->parent, error) ||
      (config->vbi_device && self->parent.is_raw &&
          !(self->vbi = gst_tvp_vbi_node_open (config->vbi_device, error))) ||
      !start_streaming (self, error)) {
    v4l2_close (&self->parent);
    return NULL;
  }
  return &self->parent;
}
