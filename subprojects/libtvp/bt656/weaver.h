/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fields to frames.
 *
 * The weaver works out the format and pairs the fields. It believes a change of
 * format only when further fields bear it out, and looks ahead only then: a
 * regular frame comes out as soon as its last field goes in. */

#pragma once

#include "bt656/frame.h"

typedef struct
{
  gboolean separate_fields; /* see TvpStreamHints */

  /*< private >*/
  TvpFormat format; /* no system while it is being worked out */
  guint steady_parity; /* of a source whose F never toggles */
  guint usual_lines[2]; /* picture lines of a sound field, by parity */

  gboolean has_last;
  TvpFormat last_format;
  gint64 last_offset, last_size;
} TvpWeaver;

/* Makes a frame from the TvpFields at the head of @fields, and removes them.
 * Returns NULL if it needs more. @finished says that there will be no more.
 * A zeroed weaver is ready. */
TvpFrame *tvp_weaver_next (TvpWeaver *self, GQueue *fields, gboolean finished);
