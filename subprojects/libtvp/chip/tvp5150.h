/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The TVP5150AM1, and the TVP5150A and TVP5151, which are programmed alike. */

#pragma once

#include "chip/tvp515x.h"

extern const TvpChip tvp_chip_tvp5150;

extern const TvpRegister tvp5150_picture_registers[];
extern const TvpRegister tvp5150_registers[];
extern const TvpRegisterField tvp5150_fields[];
