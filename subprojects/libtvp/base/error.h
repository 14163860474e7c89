/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libtvp's errors, and making foreign text safe to show in them. */

#pragma once

#include <glib.h>

#define TVP_ERROR (tvp_error_quark ())

typedef enum
{
  TVP_ERROR_NOT_FOUND, /* no such device or file, or no chip that answers */
  TVP_ERROR_PERMISSION,
  TVP_ERROR_BUSY,
  TVP_ERROR_WRONG_DEVICE,
  TVP_ERROR_IO,
  TVP_ERROR_VALUE, /* a setting, or the contents of a file */
} TvpError;

GQuark tvp_error_quark (void);

/* Sets @error for a failure to open @path with errno @number: the device, the
 * cause and the cure. @if_missing is the cure for a path that is not there. */
void tvp_set_open_error (
    GError **error, const gchar *path, gint number, const gchar *if_missing);

/* @text as valid UTF-8 with every control character escaped, and cut short if
 * it is long, so that a terminal or a log shows it as text. */
gchar *tvp_printable (const gchar *text);

/* Reads a file of at most @limit bytes. @what names its kind in errors. */
GBytes *tvp_read_file (
    const gchar *path, const gchar *what, gsize limit, GError **error);

/* A plain file is replaced whole or not at all. A link, a pipe or a device is
 * written through, and stays what it is. */
gboolean tvp_write_file (const gchar *path, const gchar *text, GError **error);
