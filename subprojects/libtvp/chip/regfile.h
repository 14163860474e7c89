/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Register files: "name = value" lines, TI's "0xEE, 0x01 // comment" lists and
 * i2cdump's output, mixed as one likes. docs/tvpctl.md has the details. */

#pragma once

#include "chip/chip.h"

#define TVP_MAX_REGISTER_FILE_SIZE 1048576

/* Checks the form of every line, and its contents against @chip. The error
 * starts with the number of the first bad line. */
TvpSettings *tvp_register_file_parse (
    const TvpChip *chip, const guint8 *data, gsize size, GError **error);

TvpSettings *tvp_register_file_load (
    const TvpChip *chip, const gchar *path, GError **error);
