/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where in a recording each frame is.
 *
 * Frames of a sound stream are evenly spaced, so the index holds an entry only
 * where the spacing or the format changes. Beyond the last frame that was
 * added, it assumes that the stream goes on as it was. */

#pragma once

#include "bt656/frame.h"

typedef struct
{
  gint64 offset, size;
  gint64 time; /* nanoseconds */
  TvpFormat format;
} TvpIndexEntry;

typedef struct _TvpIndex TvpIndex;

TvpIndex *tvp_index_new (void);
void tvp_index_free (TvpIndex *self);

/* Records a frame. Frames at or before the last one are ignored. */
void tvp_index_add (TvpIndex *self, const TvpFrame *frame, gint64 time);

/* The last frame that was added; FALSE if there is none. */
gboolean tvp_index_last (const TvpIndex *self, TvpIndexEntry *entry);

/* The frame that is showing at @time, or that starts nearest to @offset. The
 * index must not be empty. */
TvpIndexEntry tvp_index_find_time (const TvpIndex *self, gint64 time);
TvpIndexEntry tvp_index_find_offset (const TvpIndex *self, gint64 offset);

/* The length of a recording of @size bytes. A last field 1 counts as a
 * frame. */
gint64 tvp_index_duration (const TvpIndex *self, gint64 size);
