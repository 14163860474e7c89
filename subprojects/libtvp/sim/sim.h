/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A simulated decoder: a register model behind a TvpBus, and the stream that
 * its data pins would carry. It is thread-safe. */

#pragma once

#include "bt656/raster.h"
#include "bus/bus.h"

#define TVP_SIM_PREFIX "sim:"

typedef struct _TvpSim TvpSim;

/* Powers up a chip at @address, fed with @signal (see sim/signal.h). @chip may
 * be NULL or "auto" for a TVP5150AM1; @channel counts from 1. */
TvpSim *tvp_sim_new (const gchar *chip, guint address, guint channel,
    const gchar *signal, GError **error);
void tvp_sim_free (TvpSim *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TvpSim, tvp_sim_free)

/* A bus with the chip on it, talking to @address. It may outlive @self. */
TvpBus *tvp_sim_open_bus (TvpSim *self, guint address);

gboolean tvp_sim_set_signal (TvpSim *self, const gchar *signal, GError **error);

/* Gives the board the reference clock for square pixels, or the one for BT.601.
 * Only a TVP5010 follows it. */
void tvp_sim_set_square_pixel_clock (TvpSim *self, gboolean square);

/* Wires only the top eight of a TVP5160's ten data pins, or all of them. */
void tvp_sim_set_narrow_bus (TvpSim *self, gboolean narrow);

/* The timing that the next frame will have, as things stand. */
void tvp_sim_get_format (TvpSim *self, TvpFormat *format);

/* Runs the chip for one frame, and sets *format to its timing. Returns the
 * bytes of the data pins, or NULL if they are off. */
GBytes *tvp_sim_run_frame (TvpSim *self, TvpFormat *format);
