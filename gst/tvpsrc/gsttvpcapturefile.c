/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Capture by read(), from a character device, a FIFO or a file.
 *
 * Live reads are made by a thread of their own, so that the time of a read is
 * that of the data, however long downstream blocks. The thread can be
 * cancelled, as a character device's driver may ignore O_NONBLOCK and have no
 * poll(). */

#include "gsttvpcapture.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

/* Reads go one after the other into a slab, so that short ones waste
 * nothing. */
#define SLAB_SIZE (256 << 10)
#define MIN_READ_SIZE (16 << 10)

#define PIPE_SIZE (1 << 20)
#define MAX_QUEUED_BYTES (8 << 20)
#define BYTES_PER_SECOND 27000000
#define IDLE_MS 2
#define JOIN_TIMEOUT (100 * GST_MSECOND)

typedef struct
{
  GstTvpCapture parent;
  GstTvpCaptureConfig config;
  gchar *path;
  gint fd;
  gboolean is_fifo;

  GstBufferPool *pool;
  GstBuffer *slab;
  GstMapInfo map;
  gsize used;

  /* Only for a character device or a live FIFO */
  gboolean threaded;
  pthread_t thread;
  gint wake; /* an eventfd that counts what the thread has queued */
  GAsyncQueue *queue; /* GstBuffers; an empty one ends them, with @failure */
  gint queued_bytes; /* atomic */
  gint failure;
} FileCapture;

static void
drop_slab (FileCapture *self)
{
  if (self->slab)
    gst_buffer_unmap (self->slab, &self->map);
  gst_clear_buffer (&self->slab);
}

static void
make_room (FileCapture *self)
{
  if (self->slab && SLAB_SIZE - self->used >= MIN_READ_SIZE)
    return;
  drop_slab (self);
  if (gst_buffer_pool_acquire_buffer (self->pool, &self->slab, NULL) !=
      GST_FLOW_OK)
    self->slab = gst_buffer_new_allocate (NULL, SLAB_SIZE, NULL);
  gst_buffer_map (self->slab, &self->map, GST_MAP_WRITE);
  self->used = 0;
}

/* The slab goes back to its pool when the last of its parts has been read. */
static GstBuffer *
take_part (FileCapture *self, gsize size)
{
  GstBuffer *buffer = gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY,
      self->map.data + self->used, size, 0, size, gst_buffer_ref (self->slab),
      (GDestroyNotify) gst_mini_object_unref);

  self->used += size;
  GST_BUFFER_OFFSET (buffer) = g_get_monotonic_time ();
  return buffer;
}

/* Turns the time of the read, kept in the offset, into that of the first
 * byte. */
static void
stamp (FileCapture *self, GstBuffer *buffer)
{
  if (self->config.live && !self->parent.is_recording) {
    GstClockTime now = gst_tvp_running_time (self->config.element);
    GstClockTime age =
        (g_get_monotonic_time () - GST_BUFFER_OFFSET (buffer)) * GST_USECOND +
        gst_buffer_get_size (buffer) * GST_SECOND / BYTES_PER_SECOND;

    GST_BUFFER_PTS (buffer) = now - MIN (age, now);
  }
  GST_BUFFER_OFFSET (buffer) = GST_BUFFER_OFFSET_NONE;
}

static GstTvpReadResult
fail (FileCapture *self, gint number, GError **error)
{
  g_autofree gchar *shown = tvp_printable (self->path);

  g_set_error (error, TVP_ERROR, TVP_ERROR_IO, "Cannot read %s: %s", shown,
      g_strerror (number));
  return GST_TVP_READ_FAILED;
}

static gint
open_path (const gchar *path)
{
  return open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
}

/* A FIFO whose writer has left stays readable; a new descriptor waits again. It
 * is opened first, so that a new writer never finds the FIFO without a
 * reader. */
static gboolean
await_writer (FileCapture *self)
{
  gint fd = open_path (self->path);
  gboolean done = fd >= 0 && dup3 (fd, self->fd, O_CLOEXEC) >= 0;

  if (fd >= 0)
    close (fd);
  return done;
}

static gboolean
was_replaced (const FileCapture *self)
{
  struct stat held, named;

  return fstat (self->fd, &held) < 0 || stat (self->path, &named) < 0 ||
      held.st_ino != named.st_ino || held.st_dev != named.st_dev;
}

static GstTvpReadResult
read_directly (GstTvpCapture *capture, GstClockTime timeout, GstBuffer **buffer,
    GError **error)
{
  FileCapture *self = (FileCapture *) capture;
  GstTvpReadResult result =
      gst_tvp_capture_wait (self->config.poll, self->fd, timeout);
  gssize size;

  if (result != GST_TVP_READ_OK)
    return result;

  make_room (self);
  size = read (self->fd, self->map.data + self->used, SLAB_SIZE - self->used);
  if (size < 0)
    return errno == EAGAIN || errno == EINTR ? GST_TVP_READ_TIMEOUT
                                             : fail (self, errno, error);
  if (size == 0)
    return GST_TVP_READ_END;

  *buffer = take_part (self, size);
  stamp (self, *buffer);
  return GST_TVP_READ_OK;
}

/* The only place in which the thread can be cancelled. */
static gssize
read_or_rest (FileCapture *self, gboolean rest)
{
  struct pollfd watched = { self->fd, POLLIN, 0 };
  gssize size;
  gint number;

  pthread_setcancelstate (PTHREAD_CANCEL_ENABLE, NULL);
  if (rest)
    poll (NULL, 0, IDLE_MS);
  while (g_atomic_int_get (&self->queued_bytes) > MAX_QUEUED_BYTES)
    poll (NULL, 0, IDLE_MS);
  poll (&watched, 1, -1);
  size = read (self->fd, self->map.data + self->used, SLAB_SIZE - self->used);
  number = errno;
  pthread_setcancelstate (PTHREAD_CANCEL_DISABLE, NULL);

  errno = number;
  if (size != 0 || !self->config.live ||
      (self->is_fifo && !self->config.wait_for_writer))
    return size;

  /* A tty that was unplugged reads as empty for ever, rather than failing. */
  if (!self->is_fifo)
    errno = watched.revents & POLLHUP ? ENODEV : EAGAIN;
  else if (await_writer (self))
    errno = EAGAIN;
  return -1;
}

static void *
run_reader (void *data)
{
  FileCapture *self = data;
  gboolean rest = FALSE, ended = FALSE;

  pthread_setcancelstate (PTHREAD_CANCEL_DISABLE, NULL);
  while (!ended) {
    gssize size;

    make_room (self);
    size = read_or_rest (self, rest);
    rest = size < 0 && (errno == EAGAIN || errno == EINTR);
    if (rest)
      continue;

    ended = size <= 0;
    self->failure = size < 0 ? errno : 0;
    g_atomic_int_add (&self->queued_bytes, MAX (size, 0));
    g_async_queue_push (
        self->queue, ended ? gst_buffer_new () : take_part (self, size));
    eventfd_write (self->wake, 1);
  }
  return NULL;
}

static GstTvpReadResult
read_from_thread (GstTvpCapture *capture, GstClockTime timeout,
    GstBuffer **buffer, GError **error)
{
  FileCapture *self = (FileCapture *) capture;
  GstTvpReadResult result =
      gst_tvp_capture_wait (self->config.poll, self->wake, timeout);
  eventfd_t one;
  gsize size;

  if (result == GST_TVP_READ_TIMEOUT && self->is_fifo && was_replaced (self))
    return fail (self, ENOENT, error);
  if (result != GST_TVP_READ_OK)
    return result;

  eventfd_read (self->wake, &one);
  *buffer = g_async_queue_pop (self->queue);
  size = gst_buffer_get_size (*buffer);
  if (size == 0) {
    gst_clear_buffer (buffer);
    return self->failure ? fail (self, self->failure, error) : GST_TVP_READ_END;
  }
  g_atomic_int_add (&self->queued_bytes, -(gint) size);
  stamp (self, *buffer);
  return GST_TVP_READ_OK;
}

static void *
release (void *data)
{
  FileCapture *self = data;

  if (self->threaded)
    pthread_join (self->thread, NULL);
  if (self->wake >= 0)
    close (self->wake);
  close (self->fd);
  g_clear_pointer (&self->queue, g_async_queue_unref);
  drop_slab (self);
  gst_buffer_pool_set_active (self->pool, FALSE);
  gst_object_unref (self->pool);
  g_free (self->path);
  g_free (self);
  return NULL;
}

static void
file_close (GstTvpCapture *capture)
{
  FileCapture *self = (FileCapture *) capture;
  struct timespec deadline;

  if (self->threaded) {
    pthread_cancel (self->thread);
    GST_TIME_TO_TIMESPEC (
        g_get_real_time () * GST_USECOND + JOIN_TIMEOUT, deadline);
    self->threaded = pthread_timedjoin_np (self->thread, NULL, &deadline) != 0;
  }

  /* A read that cannot be interrupted must not hold the pipeline up. */
  if (self->threaded)
    g_thread_unref (g_thread_new ("tvpsrc-close", release, self));
  else
    release (self);
}

static gboolean
start_reader (FileCapture *self, GError **error)
{
  gint number;

  self->parent.read = read_from_thread;
  self->queue = g_async_queue_new_full ((GDestroyNotify) gst_mini_object_unref);
  self->wake = eventfd (0, EFD_SEMAPHORE | EFD_CLOEXEC);
  number = self->wake < 0
      ? errno
      : pthread_create (&self->thread, NULL, run_reader, self);
  self->threaded = number == 0;
  if (!self->threaded)
    fail (self, number, error);
  return self->threaded;
}

static GstBufferPool *
make_pool (void)
{
  GstBufferPool *pool = gst_buffer_pool_new ();
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (config, NULL, SLAB_SIZE, 0, 0);
  gst_buffer_pool_set_config (pool, config);
  gst_buffer_pool_set_active (pool, TRUE);
  return pool;
}

GstTvpCapture *
gst_tvp_capture_open_file (const GstTvpCaptureConfig *config, GError **error)
{
  g_autofree gchar *shown = tvp_printable (config->device);
  gint fd = open_path (config->device);
  struct stat info;
  FileCapture *self;

  if (fd < 0 || fstat (fd, &info) < 0) {
    tvp_set_open_error (error, config->device, errno,
        "set device to the capture device, or to sim:pal to try without "
        "hardware");
    return NULL;
  }
  if (S_ISDIR (info.st_mode) || config->stream_type == GST_TVP_STREAM_RAW) {
    g_set_error (error, TVP_ERROR, TVP_ERROR_WRONG_DEVICE,
        S_ISDIR (info.st_mode)
            ? "%s is a directory; set device to a device, FIFO or file"
            : "%s is no V4L2 node, and gives no size for stream-type=raw; "
              "read it with filesrc and rawvideoparse",
        shown);
    close (fd);
    return NULL;
  }

  self = g_new0 (FileCapture, 1);
  self->parent = (GstTvpCapture){ read_directly, file_close,
    .is_recording = S_ISREG (info.st_mode) || S_ISBLK (info.st_mode),
    .max_latency = GST_CLOCK_TIME_NONE };
  self->config = *config;
  self->path = g_strdup (config->device);
  self->fd = fd;
  self->wake = -1;
  self->is_fifo = S_ISFIFO (info.st_mode);
  self->pool = make_pool ();

  /* The usual 64 KiB is 2 ms of video. It is no error if this is refused. */
  if (self->is_fifo)
    fcntl (fd, F_SETPIPE_SZ, PIPE_SIZE);
  if ((S_ISCHR (info.st_mode) || (self->is_fifo && config->live)) &&
      !start_reader (self, error)) {
    release (self);
    return NULL;
  }
  return &self->parent;
}
