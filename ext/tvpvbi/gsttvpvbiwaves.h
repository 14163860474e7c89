/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Slices one line's waveform: with libzvbi where it can, else with libtvp. */

#pragma once

#include "vbi/slicer.h"

typedef struct _GstTvpWaves GstTvpWaves;

GstTvpWaves *gst_tvp_waves_new (void);
void gst_tvp_waves_free (GstTvpWaves *self);

/* Whether the measured @trace holds sliced->service; if so, fills its
 * payload. */
gboolean gst_tvp_waves_slice (
    GstTvpWaves *self, const TvpTrace *trace, TvpSliced *sliced);
