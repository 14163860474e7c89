/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the parser's frames into pictures on an output. */

#pragma once

#include "gsttvpdescription.h"
#include "gsttvpoutput.h"

typedef struct
{
  const GstTvpDescription *description;
  GstTvpKernels kernels;
  GByteArray *packets; /* that came beside the stream, for the next frame */
  guint scaled_width, scaled_height; /* as measured */

  guint64 frames, corrupted_frames, concealed_lines;
} GstTvpPresenter;

typedef struct
{
  GstClockTime pts, duration;
  GstBufferFlags flags;
} GstTvpSlot;

void gst_tvp_presenter_init (
    GstTvpPresenter *self, const GstTvpDescription *description);
void gst_tvp_presenter_clear (GstTvpPresenter *self);

GstFlowReturn gst_tvp_presenter_show (GstTvpPresenter *self,
    GstTvpOutput *output, const TvpFrame *frame, gboolean scaled,
    const GstTvpSlot *slot);

/* Black, in the size that a frame of @format would have. */
GstFlowReturn gst_tvp_presenter_show_black (GstTvpPresenter *self,
    GstTvpOutput *output, const TvpFormat *format, gboolean scaled,
    const GstTvpSlot *slot);
