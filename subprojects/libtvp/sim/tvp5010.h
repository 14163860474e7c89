/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The model of the TVP5010, on a board that loads its microcode at power-up. */

#pragma once

#include "sim/model.h"

extern const TvpSimModel tvp_sim_tvp5010;
