/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpcapture.h"

#include <errno.h>

#include "gsttvpv4l2.h"

GstTvpCapture *
gst_tvp_capture_open (const GstTvpCaptureConfig *config, GError **error)
{
  if (config->sim)
    return gst_tvp_capture_open_sim (config);
  if (gst_tvp_v4l2_is_node (config->device))
    return gst_tvp_capture_open_v4l2 (config, error);
  return gst_tvp_capture_open_file (config, error);
}

GstTvpReadResult
gst_tvp_capture_wait (GstPoll *poll, gint fd, GstClockTime timeout)
{
  GstPollFD watched = GST_POLL_FD_INIT;
  gint ready, number;

  watched.fd = fd;
  if (fd >= 0) {
    gst_poll_add_fd (poll, &watched);
    gst_poll_fd_ctl_read (poll, &watched, TRUE);
  }
  ready = gst_poll_wait (poll, timeout);
  number = errno;
  if (fd >= 0)
    gst_poll_remove_fd (poll, &watched);

  if (ready > 0)
    return GST_TVP_READ_OK;
  return ready < 0 && number == EBUSY ? GST_TVP_READ_FLUSHING
                                      : GST_TVP_READ_TIMEOUT;
}

GstClockTime
gst_tvp_running_time (GstElement *element)
{
  GstClockTime now = gst_element_get_current_running_time (element);

  return GST_CLOCK_TIME_IS_VALID (now) ? now : 0;
}

void
gst_tvp_capture_describe (GstVideoInfo *info, const TvpFormat *format)
{
  tvp_format_frame_rate (format, &info->fps_n, &info->fps_d);
  tvp_format_pixel_aspect (format, &info->par_n, &info->par_d);
  gst_video_colorimetry_from_string (
      &info->colorimetry, GST_VIDEO_COLORIMETRY_BT601);
  info->chroma_site = GST_VIDEO_CHROMA_SITE_MPEG2;
}
