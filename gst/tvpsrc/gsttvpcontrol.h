/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The thread that looks after the chip while tvpsrc runs: it writes settings,
 * polls the status and reads VBI data, so that the bus never delays video.
 *
 * All calls are thread-safe, and none waits for the bus unless it says so. */

#pragma once

#include <gst/gst.h>

#include "chip/decoder.h"

typedef struct
{
  gboolean known; /* FALSE while the bus fails */
  TvpStatus status;
  gboolean switching; /* the input was changed, and has not settled */
  guint generation; /* counts the changes to what is programmed */

  guint64 bus_errors, bus_retries, resets, fifo_overflows;
} GstTvpControlState;

typedef struct _GstTvpControl GstTvpControl;

/* Programs @decoder, which it takes over; or, if that is NULL, the V4L2 node
 * @device. A simulated chip settles at once, so @instant makes no allowance. */
GstTvpControl *gst_tvp_control_start (GstElement *element, TvpDecoder *decoder,
    const gchar *device, const TvpSettings *settings, gboolean instant,
    GError **error);

/* Ends the thread. Others may still hold references; their calls do no harm. */
void gst_tvp_control_stop (GstTvpControl *self);

GstTvpControl *gst_tvp_control_ref (GstTvpControl *self);
void gst_tvp_control_unref (GstTvpControl *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstTvpControl, gst_tvp_control_unref)

/* NULL if the chip is controlled through V4L2. */
const TvpChip *gst_tvp_control_chip (GstTvpControl *self);
const gchar *gst_tvp_control_model (GstTvpControl *self);

/* Checks a value, and has it written soon. A NULL @text goes back to the
 * default. */
gboolean gst_tvp_control_set (
    GstTvpControl *self, const gchar *name, const gchar *text, GError **error);

/* What is programmed, or NULL if that is not known without the bus. */
gchar *gst_tvp_control_get (GstTvpControl *self, const gchar *name);

/* Waits for the bus, and reads a field from the chip. NULL if it cannot. */
gchar *gst_tvp_control_read (GstTvpControl *self, const gchar *name);

/* Has a V4L2 driver, which may have been loaded anew, set again. */
void gst_tvp_control_refresh (GstTvpControl *self);

/* Waits for the thread to do all that is due now. */
void gst_tvp_control_sync (GstTvpControl *self);

GstTvpControlState gst_tvp_control_state (GstTvpControl *self);

/* Takes the VBI packets of field 1 that were read before monotonic time
 * @before[0], and those of field 2 before @before[1]. NULL if there are
 * none. */
GBytes *gst_tvp_control_take_vbi (GstTvpControl *self, const gint64 before[2]);
