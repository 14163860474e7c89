/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvpsrc, and what its files share: gsttvpsrc.c has the element and its
 * properties, gsttvpsrcstart.c the way from those to a running chip and device,
 * gsttvpsrcstream.c the streaming thread, gsttvpsrcinterfaces.c the
 * interfaces. */

#pragma once

#include <gst/base/gstpushsrc.h>

#include "bus/gpio.h"
#include "gsttvpcapture.h"
#include "gsttvpcontrol.h"

#define GST_TYPE_TVP_SRC (gst_tvp_src_get_type ())
G_DECLARE_FINAL_TYPE (GstTvpSrc, gst_tvp_src, GST, TVP_SRC, GstPushSrc)

GST_ELEMENT_REGISTER_DECLARE (tvpsrc);

GST_DEBUG_CATEGORY_EXTERN (gst_tvp_src_debug);

/* The properties that say what to open. They hold from one start to its
 * stop. */
typedef struct
{
  gchar *device, *vbi_device, *i2c_device, *i2c_trace, *register_file;
  gchar *reset_gpio, *power_down_gpio, *sim_signal;
  guint i2c_address, channel;
  gint chip; /* 0 for auto, else 1 + its index in tvp_chips */
  GstTvpStreamType stream_type;
} GstTvpBoard;

typedef struct
{
  guint64 buffers, bytes, signal_losses, reopens;
} GstTvpSrcStats;

struct _GstTvpSrc
{
  GstPushSrc parent;

  GstPoll *poll;
  GList *channels; /* of the colour balance */
  gint drop_no_signal_frames, reconnect; /* atomic */

  /* Under the object lock */
  GstTvpBoard board;
  TvpSettings *settings;
  gboolean saving_preset;
  gboolean running;
  gboolean signal;
  GstTvpSrcStats stats;
  GstCaps *caps;
  GstClockTime max_latency;
  TvpSim *sim; /* these two are read without it by the streaming thread */
  GstTvpControl *control;

  /* The streaming thread's */
  GstTvpBoard active;
  TvpPins pins;
  GstTvpCapture *capture; /* NULL while the device is gone */
  const gchar *capture_standard; /* interned; what the capture was opened for */
  const gchar *capture_input; /* likewise */
  gboolean is_raw; /* these three outlast the capture */
  GstVideoInfo info;
  guint depth;
  gboolean vbi_by_i2c;
  guint generation; /* of the settings that the caps describe */
  GstClockTime position; /* the end of what was sent */
  gint64 started, last_data, next_open; /* monotonic times */
  gboolean lost, discont;
  GstBuffer *black;
};

/* gsttvpsrc.c */
GstTvpControl *gst_tvp_src_get_control (GstTvpSrc *self);
void gst_tvp_src_set_field (
    GstTvpSrc *self, const gchar *name, const gchar *text);
void gst_tvp_src_post_error (GstTvpSrc *self, const GError *error);

/* gsttvpsrcstart.c */
gboolean gst_tvp_src_start (GstBaseSrc *base);
gboolean gst_tvp_src_stop (GstBaseSrc *base);
gboolean gst_tvp_src_open_capture (GstTvpSrc *self, GError **error);
void gst_tvp_board_clear (GstTvpBoard *board);

/* The standard that a V4L2 node should be set to now, interned; or NULL. */
const gchar *gst_tvp_src_wanted_standard (GstTvpSrc *self);

/* Likewise its input; NULL if the chip is programmed directly. */
const gchar *gst_tvp_src_wanted_input (GstTvpSrc *self);

/* Refuses a setting under which the capture device could get no video. */
gboolean gst_tvp_src_check_stream (
    const gchar *name, const gchar *text, gboolean is_raw, GError **error);

/* gsttvpsrcstream.c */
GstFlowReturn gst_tvp_src_create (GstPushSrc *base, GstBuffer **buffer);

/* Brings self->caps up to date, and returns whether they changed. */
gboolean gst_tvp_src_update_caps (GstTvpSrc *self);
gboolean gst_tvp_src_describes_stream (const gchar *name);

/* gsttvpsrcinterfaces.c */
void gst_tvp_src_add_interfaces (GType type);
GList *gst_tvp_src_make_channels (void);
