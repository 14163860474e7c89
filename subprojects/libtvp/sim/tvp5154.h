/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The model of the TVP5154A. */

#pragma once

#include "sim/model.h"

extern const TvpSimModel tvp_sim_tvp5154;
