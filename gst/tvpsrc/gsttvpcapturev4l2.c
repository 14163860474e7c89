/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Capture by V4L2 streaming. The driver's buffers go downstream as they are,
 * unless that would leave it too few. */

#include "gsttvpv4l2.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "bt656/timeline.h"
#include "gsttvpv4l2vbi.h"

#define N_BUFFERS 8
#define MIN_QUEUED 2
#define NOMINAL_PERIOD (GST_SECOND / 25)

typedef struct _Ring Ring;

typedef struct
{
  Ring *ring;
  guint index;
  guint8 *data;
  gsize size;
} Slot;

/* Reference counted: buffers that are downstream outlive the capture. */
struct _Ring
{
  GMutex lock;
  gint fd; /* -1 once the capture is closed */
  enum v4l2_buf_type type;
  guint queued;
  guint n_slots;
  Slot slots[VIDEO_MAX_FRAME];
};

typedef struct
{
  struct v4l2_buffer buffer;
  struct v4l2_plane planes[VIDEO_MAX_PLANES];
} Request;

typedef struct
{
  GstTvpCapture parent;
  GstTvpCaptureConfig config;
  gchar *path;
  gint fd;
  GstTvpV4l2Format format;
  Ring *ring;
  GstTvpVbiNode *vbi;

  TvpTimeline *timeline;
  gint64 count;
  guint32 sequence;
} V4l2Capture;

static gint
request_on_slot (
    Ring *ring, unsigned long operation, guint index, Request *request)
{
  *request = (Request){
    .buffer = { .index = index, .type = ring->type, .memory = V4L2_MEMORY_MMAP }
  };
  if (V4L2_TYPE_IS_MULTIPLANAR (ring->type)) {
    request->buffer.m.planes = request->planes;
    request->buffer.length = VIDEO_MAX_PLANES;
  }
  return gst_tvp_v4l2_ioctl (ring->fd, operation, &request->buffer);
}

static gint
queue_slot (Slot *slot)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&slot->ring->lock);
  Request request;
  gint number = slot->ring->fd < 0
      ? EBADF
      : request_on_slot (slot->ring, VIDIOC_QBUF, slot->index, &request);

  slot->ring->queued += number == 0;
  return number;
}

static void
ring_clear (gpointer data)
{
  Ring *ring = data;

  for (guint i = 0; i < ring->n_slots; i++)
    munmap (ring->slots[i].data, ring->slots[i].size);
  g_mutex_clear (&ring->lock);
}

static void
give_back (gpointer data)
{
  Slot *slot = data;

  queue_slot (slot);
  g_atomic_rc_box_release_full (slot->ring, ring_clear);
}

static gint
map_slot (Ring *ring, guint index)
{
  gboolean multi = V4L2_TYPE_IS_MULTIPLANAR (ring->type);
  Slot *slot = &ring->slots[index];
  Request request;
  gint number = request_on_slot (ring, VIDIOC_QUERYBUF, index, &request);

  if (number != 0)
    return number;
  *slot = (Slot){ ring, index, NULL,
    multi ? request.planes[0].length : request.buffer.length };
  slot->data = mmap (NULL, slot->size, PROT_READ, MAP_SHARED, ring->fd,
      multi ? request.planes[0].m.mem_offset : request.buffer.m.offset);
  if (slot->data == MAP_FAILED)
    return errno;
  ring->n_slots++;
  return queue_slot (slot);
}

static gboolean
start_streaming (V4l2Capture *self, GError **error)
{
  struct v4l2_requestbuffers request = { N_BUFFERS, self->format.type,
    V4L2_MEMORY_MMAP };
  struct v4l2_event_subscription changes = { V4L2_EVENT_SOURCE_CHANGE };
  gint number;

  self->ring = g_atomic_rc_box_new0 (Ring);
  g_mutex_init (&self->ring->lock);
  self->ring->fd = self->fd;
  self->ring->type = self->format.type;

  if ((number = gst_tvp_v4l2_ioctl (self->fd, VIDIOC_REQBUFS, &request)) != 0)
    return gst_tvp_v4l2_fail (error, self->path, "allocate buffers", number);
  for (guint i = 0; i < MIN (request.count, VIDEO_MAX_FRAME); i++) {
    if ((number = map_slot (self->ring, i)) != 0)
      return gst_tvp_v4l2_fail (error, self->path, "queue buffers", number);
  }
  if ((number = gst_tvp_v4l2_ioctl (
           self->fd, VIDIOC_STREAMON, &self->format.type)) != 0)
    return gst_tvp_v4l2_fail (error, self->path, "start streaming", number);

  gst_tvp_v4l2_ioctl (self->fd, VIDIOC_G_INPUT, &changes.id);
  gst_tvp_v4l2_ioctl (self->fd, VIDIOC_SUBSCRIBE_EVENT, &changes);
  self->parent.max_latency = MAX (request.count, 2) * NOMINAL_PERIOD;
  return TRUE;
}

static GstBuffer *
copy_rows (const GstTvpV4l2Format *format, const guint8 *data, gsize size)
{
  guint rows;
  guint8 *copy;

  if (format->row_size == 0 || format->stride == format->row_size)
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
take_data (
    V4l2Capture *self, const Request *request, gboolean may_lend, gint *number)
{
  const GstTvpV4l2Format *format = &self->format;
  gboolean multi = V4L2_TYPE_IS_MULTIPLANAR (format->type);
  Slot *slot = &self->ring->slots[request->buffer.index];
  gsize end =
      MIN (multi ? request->planes[0].bytesused : request->buffer.bytesused,
          slot->size);
  gsize start = MIN (multi ? request->planes[0].data_offset : 0, end);
  gsize whole = (gsize) format->stride * format->height;
  gsize size = format->row_size ? MIN (end - start, whole) : end - start;
  GstBuffer *buffer = NULL;

  if (size > 0 &&
      (!self->parent.is_raw ||
          size + format->stride - format->row_size >= whole)) {
    if (may_lend &&
        (format->row_size == 0 || format->stride == format->row_size)) {
      g_atomic_rc_box_acquire (self->ring);
      return gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY,
          slot->data + start, size, 0, size, slot, give_back);
    }
    buffer = copy_rows (format, slot->data + start, size);
  }
  *number = queue_slot (slot);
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
capture_time (
    const V4l2Capture *self, const struct v4l2_buffer *from, gsize size)
{
  const GstClockTime byte_rate = 27000000;
  GstClockTime now = gst_tvp_running_time (self->config.element);
  GstClockTimeDiff age = g_get_monotonic_time () * GST_USECOND -
      GST_TIMEVAL_TO_TIME (from->timestamp);
  gboolean trusted = (from->flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) ==
          V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC &&
      age >= 0 && age < 10 * GST_SECOND;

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
smooth_time (V4l2Capture *self, GstBuffer *buffer)
{
  const GstVideoInfo *info = &self->parent.info;
  gint64 size = (gint64) info->size, offset = self->count * size, duration;
  TvpStamp stamp = { TVP_STAMP_ARRIVAL, offset, size,
    (gint64) GST_BUFFER_PTS (buffer), GST_BUFFER_IS_DISCONT (buffer) };
  TvpBeat beat = { GST_VIDEO_INFO_FIELD_RATE_N (info), info->fps_d, offset,
    size, offset, 0 };
  gboolean jumped;

  tvp_timeline_add_stamp (self->timeline, &stamp);
  tvp_timeline_locate (self->timeline, &beat, 0, &jumped);
  GST_BUFFER_PTS (buffer) = tvp_timeline_advance (self->timeline, &duration);
  GST_BUFFER_DURATION (buffer) = duration;
  if (jumped)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
}

static void
describe_buffer (
    V4l2Capture *self, const struct v4l2_buffer *from, GstBuffer *buffer)
{
  const GstVideoInfo *info = &self->parent.info;

  /* Both fields of a frame have one sequence number. */
  if (self->count == 0 || from->sequence - self->sequence > 1)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  if (from->flags & V4L2_BUF_FLAG_ERROR)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  GST_BUFFER_PTS (buffer) =
      capture_time (self, from, gst_buffer_get_size (buffer));

  if (self->parent.is_raw) {
    smooth_time (self, buffer);
    if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
      GST_BUFFER_FLAG_SET (buffer,
          from->field == V4L2_FIELD_BOTTOM ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD
                                           : GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
    else if (GST_VIDEO_INFO_FIELD_ORDER (info) ==
        GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
      GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
    if (GST_VIDEO_INFO_IS_INTERLACED (info))
      GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
    if (self->vbi)
      gst_tvp_vbi_node_attach (self->vbi, buffer);
  }
  self->sequence = from->sequence;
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
  Request request;
  guint queued;
  gint number;

  if (result == GST_TVP_READ_FLUSHING)
    return result;
  if (gst_tvp_v4l2_ioctl (self->fd, VIDIOC_DQEVENT, &event) == 0)
    return GST_TVP_READ_CHANGED;

  g_mutex_lock (&self->ring->lock);
  number = request_on_slot (self->ring, VIDIOC_DQBUF, 0, &request);
  queued = self->ring->queued -= number == 0;
  g_mutex_unlock (&self->ring->lock);

  /* With nothing queued, buffers have been refused, and none will ever come. */
  if (number == EAGAIN)
    number = queued ? 0 : EIO;
  else if (number == 0 &&
      (*buffer = take_data (self, &request, queued >= MIN_QUEUED, &number)))
    describe_buffer (self, &request.buffer, *buffer);

  if (*buffer)
    return GST_TVP_READ_OK;
  if (number != 0) {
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
  struct v4l2_requestbuffers none = { 0, self->format.type, V4L2_MEMORY_MMAP };

  if (self->ring) {
    g_mutex_lock (&self->ring->lock);
    self->ring->fd = -1;
    g_mutex_unlock (&self->ring->lock);
    gst_tvp_v4l2_ioctl (self->fd, VIDIOC_STREAMOFF, &self->format.type);
    g_atomic_rc_box_release_full (self->ring, ring_clear);

    /* This orphans the buffers that are still mapped, and so frees the device.
     */
    gst_tvp_v4l2_ioctl (self->fd, VIDIOC_REQBUFS, &none);
  }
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
