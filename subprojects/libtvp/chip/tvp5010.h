/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The TVP5010: write-only registers, microcode in RAM, and no VBI slicer. */

#pragma once

#include "chip/chip.h"

/* The end of a transfer on either port restarts the chip's processor. */
#define TVP5010_PROGRAM_WRITE 0xf0
#define TVP5010_PROGRAM_READ 0xf1

#define TVP5010_STATUS_1 0x81

extern const TvpChip tvp_chip_tvp5010;

extern const TvpRegister tvp5010_registers[];
extern const TvpRegisterField tvp5010_fields[];
