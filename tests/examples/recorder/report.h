/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The recorder's output: one line for each event, with control characters
 * escaped, so that no name or stream can steer a terminal or forge a line. */

#pragma once

#include <gst/gst.h>

#define RECORDER_ERROR (g_quark_from_static_string ("tvp-recorder"))

/* To standard output */
void report_event (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

/* To standard error, after the program's name */
void report_problem (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

/* What an error, warning or info message says, with its cause. */
GError *report_parse_message (GstMessage *message);
