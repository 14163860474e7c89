/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstTvpVbiMeta: the undecoded VBI data of a frame. docs/tvpdemux.md gives its
 * fields, which are public. */

#pragma once

#include <gst/gst.h>

#include "vbi/packet.h"
#include "vbi/slicer.h"

#define GST_TVP_VBI_META_NAME "GstTvpVbiMeta"

typedef struct
{
  const TvpSystem *system;
  const gchar *chip; /* or NULL */
  GBytes *packets; /* or NULL */
  GBytes *lines; /* NULL if the lines were not captured, rather than blank */
} GstTvpVbi;

/* Each plugin calls this when it is loaded. */
void gst_tvp_vbi_meta_register (void);

/* Takes over the GBytes of @vbi. */
void gst_tvp_vbi_meta_add (GstBuffer *buffer, const GstTvpVbi *vbi);

/* What it puts into @vbi still belongs to the buffer. */
gboolean gst_tvp_vbi_meta_get (GstBuffer *buffer, GstTvpVbi *vbi);

/* Appends a line to the bytes of GstTvpVbi.lines. Returns where to write its
 * @count samples. */
guint8 *gst_tvp_vbi_lines_append (
    GByteArray *lines, guint number, guint count, guint rate);

/* Reads the line at *offset, and moves past it. FALSE at the end. */
gboolean gst_tvp_vbi_lines_next (
    GBytes *lines, gsize *offset, guint *number, TvpTrace *trace);
