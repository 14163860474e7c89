/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the simulated signal shows and carries. */

#pragma once

#include "sim/signal.h"
#include "vbi/service.h"

/* Draws row @row of the test card into 2 * @width bytes of UYVY. @field counts
 * fields since the start, and moves the card; @label is a number to show. */
void tvp_card_draw_row (guint8 *uyvy, guint width, guint height, guint row,
    guint64 field, guint label);

/* Appends the VBI lines of frame @frame to an array of TvpSliced. */
void tvp_programme_vbi (
    const TvpSimSignal *signal, guint64 frame, GArray *lines);
