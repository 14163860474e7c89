/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpv4l2vbi.h"

#include <string.h>
#include <unistd.h>

#include "gsttvpv4l2.h"
#include "gsttvpvbimeta.h"

/* Frames that are taken in one call. More mean that the video has stalled. */
#define MAX_FRAMES 4
#define MAX_LINES 64

/* A window that is longer than this takes in sync and burst, which would
 * mislead the slicers' levels, and is cut to start where the active line does.
 */
#define LONGEST_WINDOW_US 56
#define ACTIVE_START_US 9

struct _GstTvpVbiNode
{
  gint fd;
  struct v4l2_vbi_format format;
  guint skip, count; /* the samples of a line that are kept */
  gsize frame_size;
  guint8 frame[];
};

GstTvpVbiNode *
gst_tvp_vbi_node_open (const gchar *path, GError **error)
{
  struct v4l2_format request = { V4L2_BUF_TYPE_VBI_CAPTURE };
  const struct v4l2_vbi_format *format = &request.fmt.vbi;
  guint32 capabilities;
  gint fd = gst_tvp_v4l2_open (
      path, V4L2_CAP_VBI_CAPTURE, "raw VBI capture", &capabilities, error);
  GstTvpVbiNode *self;
  guint lines, start;

  if (fd < 0)
    return NULL;

  /* Setting the format is what switches a node from sliced to raw data. */
  if (gst_tvp_v4l2_ioctl (fd, VIDIOC_G_FMT, &request) == 0)
    gst_tvp_v4l2_ioctl (fd, VIDIOC_S_FMT, &request);
  lines = format->count[0] + format->count[1];
  if (!(capabilities & V4L2_CAP_READWRITE) ||
      format->sample_format != V4L2_PIX_FMT_GREY || lines == 0 ||
      lines > MAX_LINES || format->samples_per_line > G_MAXUINT16) {
    g_autofree gchar *shown = tvp_printable (path);

    g_set_error (error, TVP_ERROR, TVP_ERROR_WRONG_DEVICE,
        "%s does not give 8-bit VBI samples by read(); leave vbi-device unset",
        shown);
    close (fd);
    return NULL;
  }

  self = g_malloc0 (sizeof *self + (gsize) lines * format->samples_per_line);
  self->fd = fd;
  self->format = *format;
  self->frame_size = (gsize) lines * format->samples_per_line;

  start = format->sampling_rate / G_USEC_PER_SEC * ACTIVE_START_US;
  if (format->samples_per_line >
      format->sampling_rate / G_USEC_PER_SEC * LONGEST_WINDOW_US)
    self->skip = start - MIN (format->offset, start);
  self->count =
      MIN (format->samples_per_line - self->skip, TVP_MAX_VBI_SAMPLES);
  return self;
}

void
gst_tvp_vbi_node_close (GstTvpVbiNode *self)
{
  close (self->fd);
  g_free (self);
}

static void
add_lines (GstTvpVbiNode *self, GByteArray *lines)
{
  const struct v4l2_vbi_format *format = &self->format;
  gboolean interlaced = (format->flags & V4L2_VBI_INTERLACED) &&
      format->count[0] == format->count[1];

  for (guint field = 0; field < 2; field++) {
    for (guint i = 0; i < format->count[field]; i++) {
      gsize row = interlaced ? 2 * i + field : field * format->count[0] + i;
      const guint8 *samples =
          self->frame + row * format->samples_per_line + self->skip;

      if (tvp_line_has_signal (samples, self->count, 1))
        memcpy (gst_tvp_vbi_lines_append (lines, format->start[field] + i,
                    self->count, format->sampling_rate),
            samples, self->count);
    }
  }
}

void
gst_tvp_vbi_node_attach (GstTvpVbiNode *self, GstBuffer *buffer)
{
  GByteArray *lines = g_byte_array_new ();
  gboolean is_625 =
      self->format.start[1] >= (gint) tvp_system_625.field[1].first_line;

  for (guint i = 0; i < MAX_FRAMES &&
       read (self->fd, self->frame, self->frame_size) ==
           (gssize) self->frame_size;
       i++)
    add_lines (self, lines);

  gst_tvp_vbi_meta_add (buffer,
      &(GstTvpVbi){ is_625 ? &tvp_system_625 : &tvp_system_525,
          .lines = g_byte_array_free_to_bytes (lines) });
}
