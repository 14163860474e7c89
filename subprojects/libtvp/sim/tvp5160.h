/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The model of the TVP5160. It always drives ten data pins. */

#pragma once

#include "sim/model.h"

extern const TvpSimModel tvp_sim_tvp5160;
