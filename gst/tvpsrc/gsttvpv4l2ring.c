/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpv4l2ring.h"

#include <errno.h>
#include <sys/mman.h>

#define N_BUFFERS 8
#define MIN_QUEUED 2

typedef struct
{
  GstTvpRing *ring;
  guint index;
  guint8 *data;
  gsize size;
} Slot;

/* Reference counted: buffers that are downstream outlive the capture. */
struct _GstTvpRing
{
  enum v4l2_buf_type type;
  guint n_slots;
  Slot slots[VIDEO_MAX_FRAME];

  GMutex lock;
  gint fd; /* -1 once the ring is stopped */
  guint queued;
  gint failure; /* the errno with which the driver refused a buffer */
};

typedef struct
{
  struct v4l2_buffer buffer;
  struct v4l2_plane planes[VIDEO_MAX_PLANES];
} Request;

static gint
request_on_slot (
    GstTvpRing *self, unsigned long operation, guint index, Request *request)
{
  *request = (Request){
    .buffer = { .index = index, .type = self->type, .memory = V4L2_MEMORY_MMAP }
  };
  if (V4L2_TYPE_IS_MULTIPLANAR (self->type)) {
    request->buffer.m.planes = request->planes;
    request->buffer.length = VIDEO_MAX_PLANES;
  }
  return gst_tvp_v4l2_ioctl (self->fd, operation, &request->buffer);
}

static gint
queue_slot (GstTvpRing *self, guint index)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  Request request;

  if (self->fd >= 0 && self->failure == 0) {
    self->failure = request_on_slot (self, VIDIOC_QBUF, index, &request);
    self->queued += self->failure == 0;
  }
  return self->failure;
}

static gint
map_slot (GstTvpRing *self, guint index)
{
  gboolean multi = V4L2_TYPE_IS_MULTIPLANAR (self->type);
  Slot *slot = &self->slots[index];
  Request request;
  gint number = request_on_slot (self, VIDIOC_QUERYBUF, index, &request);

  if (number != 0)
    return number;
  *slot = (Slot){ self, index, NULL,
    multi ? request.planes[0].length : request.buffer.length };
  slot->data = mmap (NULL, slot->size, PROT_READ, MAP_SHARED, self->fd,
      multi ? request.planes[0].m.mem_offset : request.buffer.m.offset);
  if (slot->data == MAP_FAILED)
    return errno;
  self->n_slots++;
  return queue_slot (self, index);
}

static gboolean
start_streaming (GstTvpRing *self, const gchar *path, GError **error)
{
  struct v4l2_requestbuffers request = { N_BUFFERS, self->type,
    V4L2_MEMORY_MMAP };
  gint number = gst_tvp_v4l2_ioctl (self->fd, VIDIOC_REQBUFS, &request);

  /* A driver may succeed in allocating none. */
  if (number != 0 || request.count == 0)
    return gst_tvp_v4l2_fail (
        error, path, "allocate buffers", number ? number : ENOMEM);
  for (guint i = 0; i < MIN (request.count, VIDEO_MAX_FRAME); i++) {
    if ((number = map_slot (self, i)) != 0)
      return gst_tvp_v4l2_fail (error, path, "queue buffers", number);
  }
  number = gst_tvp_v4l2_ioctl (self->fd, VIDIOC_STREAMON, &self->type);
  return number == 0 ||
      gst_tvp_v4l2_fail (error, path, "start streaming", number);
}

GstTvpRing *
gst_tvp_ring_start (
    gint fd, enum v4l2_buf_type type, const gchar *path, GError **error)
{
  GstTvpRing *self = g_atomic_rc_box_new0 (GstTvpRing);

  g_mutex_init (&self->lock);
  self->fd = fd;
  self->type = type;
  if (!start_streaming (self, path, error))
    g_clear_pointer (&self, gst_tvp_ring_stop);
  return self;
}

static void
clear (gpointer data)
{
  GstTvpRing *self = data;

  for (guint i = 0; i < self->n_slots; i++)
    munmap (self->slots[i].data, self->slots[i].size);
  g_mutex_clear (&self->lock);
}

void
gst_tvp_ring_stop (GstTvpRing *self)
{
  struct v4l2_requestbuffers none = { 0, self->type, V4L2_MEMORY_MMAP };
  gint fd = self->fd;

  g_mutex_lock (&self->lock);
  self->fd = -1;
  g_mutex_unlock (&self->lock);
  gst_tvp_v4l2_ioctl (fd, VIDIOC_STREAMOFF, &self->type);
  g_atomic_rc_box_release_full (self, clear);

  /* This orphans the buffers that are still mapped. */
  gst_tvp_v4l2_ioctl (fd, VIDIOC_REQBUFS, &none);
}

guint
gst_tvp_ring_length (const GstTvpRing *self)
{
  return self->n_slots;
}

gint
gst_tvp_ring_take (GstTvpRing *self, GstTvpFilled *filled)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  gboolean multi = V4L2_TYPE_IS_MULTIPLANAR (self->type);
  Request request;
  const struct v4l2_buffer *from = &request.buffer;
  const Slot *slot;
  gsize start, end;
  gint number;

  if (self->failure != 0)
    return self->failure;
  if ((number = request_on_slot (self, VIDIOC_DQBUF, 0, &request)) != 0)
    return number;

  self->queued--;
  slot = &self->slots[from->index];
  end = MIN (multi ? request.planes[0].bytesused : from->bytesused, slot->size);
  start = MIN (multi ? request.planes[0].data_offset : 0, end);
  *filled = (GstTvpFilled){ slot->data + start, end - start, from->index,
    from->flags, from->field, from->sequence, GST_CLOCK_TIME_NONE };
  if ((from->flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) ==
      V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC)
    filled->time = GST_TIMEVAL_TO_TIME (from->timestamp);
  return 0;
}

void
gst_tvp_ring_give_back (GstTvpRing *self, const GstTvpFilled *filled)
{
  queue_slot (self, filled->index);
}

static void
end_loan (gpointer data)
{
  Slot *slot = data;

  queue_slot (slot->ring, slot->index);
  g_atomic_rc_box_release_full (slot->ring, clear);
}

GstBuffer *
gst_tvp_ring_lend (GstTvpRing *self, const GstTvpFilled *filled)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  if (self->queued < MIN_QUEUED)
    return NULL;
  g_atomic_rc_box_acquire (self);
  return gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY, filled->data,
      filled->size, 0, filled->size, &self->slots[filled->index], end_loan);
}
