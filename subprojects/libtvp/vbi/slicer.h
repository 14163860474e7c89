/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Bit slicers for the services that libzvbi has none for, and a quick look at a
 * line that spares the slicers most of their work. */

#pragma once

#include "vbi/service.h"

#define TVP_MAX_VBI_SAMPLES 2048

typedef struct
{
  const guint8 *luma;
  guint count; /* at most TVP_MAX_VBI_SAMPLES */
  guint rate; /* samples a second */

  /* From tvp_trace_measure() */
  guint low, high; /* the levels of a 0 and a 1 */
  guint crossings; /* of the level between them */
} TvpTrace;

/* Whether the samples, @step bytes apart, vary enough to be data. It looks only
 * at the quarter of the line that every service has its sync in. */
gboolean tvp_line_has_signal (const guint8 *samples, guint count, gsize step);

/* Returns FALSE if the line is not a two-level signal. */
gboolean tvp_trace_measure (TvpTrace *trace);

/* These fill the payload of @sliced, whose service is set, and return whether
 * it is valid. */
gboolean tvp_slice_vitc (const TvpTrace *trace, TvpSliced *sliced);
gboolean tvp_slice_cgms (const TvpTrace *trace, TvpSliced *sliced);

/* Whether the line that libzvbi sliced @sliced from really has that waveform.
 * Its slicers check only part of a sync, and no half of a biphase bit against
 * the other, so alone they find data in noise and in pictures. *start is
 * the sample at which to look first, and is left where the waveform was
 * found. */
gboolean tvp_slice_confirm (
    const TvpTrace *trace, const TvpSliced *sliced, gdouble *start);

/* The quick way to a caption or Gemstar line that starts at the same sample as
 * the last one. It gives up unless every bit is beyond doubt. */
gboolean tvp_slice_clean (
    const TvpTrace *trace, gdouble start, TvpSliced *sliced);
