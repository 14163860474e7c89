/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Setting an element's properties from a user's text. */

#pragma once

#include <gst/gst.h>

/* Applies "NAME=VALUE NAME=VALUE ...", quoted as in a shell, up to the first
 * that is wrong. If @running, properties that are read only at the start are
 * refused. */
gboolean settings_apply (
    GstElement *element, const gchar *text, gboolean running, GError **error);
