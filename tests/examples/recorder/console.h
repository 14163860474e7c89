/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Commands on standard input, one a line: "CHANNEL PROPERTY=VALUE ...". A wrong
 * line is reported and skipped, and the end of input ends nothing else. */

#pragma once

#include <glib.h>

/* @channels must last as long as the main loop runs. */
void console_watch (GPtrArray *channels);
