/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What tvpsrc's V4L2 parts share: opening a node, standards and formats. */

#pragma once

#include <linux/videodev2.h>

#include "gsttvpcapture.h"

typedef struct
{
  enum v4l2_buf_type type;
  guint32 fourcc, field;
  guint width, height, stride;
  guint row_size; /* without padding; 0 for a fourcc that we cannot use */
} GstTvpV4l2Format;

gboolean gst_tvp_v4l2_is_node (const gchar *path);

/* Returns 0 or an errno. */
gint gst_tvp_v4l2_ioctl (gint fd, unsigned long request, gpointer argument);

/* Opens a node that has one of the V4L2_CAP_ bits in @kinds, which is called
 * @kind_name in errors. Returns its descriptor, or -1. */
gint gst_tvp_v4l2_open (const gchar *path, guint32 kinds,
    const gchar *kind_name, guint32 *capabilities, GError **error);

/* "Cannot @action on @path", with the cause and the cure. Returns FALSE. */
gboolean gst_tvp_v4l2_fail (
    GError **error, const gchar *path, const gchar *action, gint number);

/* Between V4L2's standards and the nicks of the standard property. A mask that
 * holds both line systems has no nick: NULL. */
v4l2_std_id gst_tvp_v4l2_standard (const gchar *nick);
const gchar *gst_tvp_v4l2_standard_nick (v4l2_std_id standard);

/* Reads the node's present format. */
gint gst_tvp_v4l2_get_format (
    gint fd, guint32 capabilities, GstTvpV4l2Format *format);

/* Whether a buffer has the shape of a whole raster, blanking included. */
gboolean gst_tvp_v4l2_is_raster (const GstTvpV4l2Format *format);

/* Settles the node's standard and format, and describes them in @capture. */
gboolean gst_tvp_v4l2_negotiate (gint fd, guint32 capabilities,
    const GstTvpCaptureConfig *config, GstTvpV4l2Format *format,
    GstTvpCapture *capture, GError **error);
