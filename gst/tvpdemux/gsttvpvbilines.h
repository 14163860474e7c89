/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Picks a frame's VBI lines and packets out for its GstTvpVbiMeta. */

#pragma once

#include "bt656/frame.h"
#include "gsttvpkernels.h"
#include "gsttvpvbimeta.h"

/* The lines that have a signal in them. */
GBytes *gst_tvp_vbi_collect_lines (
    const GstTvpKernels *kernels, const TvpFrame *frame);

/* The packets of @frame, after any in @earlier, which is emptied; or NULL. */
GBytes *gst_tvp_vbi_collect_packets (
    const TvpFrame *frame, GByteArray *earlier);
