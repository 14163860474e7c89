/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Bytes to frames: the framer, the splitter and the weaver in a row. */

#pragma once

#include "bt656/frame.h"
#include "bt656/framer.h"

typedef struct _TvpParser TvpParser;

/* The arguments are those of tvp_framer_new(). */
TvpParser *tvp_parser_new (
    const TvpStreamHints *hints, gint64 offset, TvpFramerStats *stats);
void tvp_parser_free (TvpParser *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TvpParser, tvp_parser_free)

/* Takes over @bytes. Frames point into them: nothing is copied but the lines
 * that lie in two chunks. */
void tvp_parser_push (TvpParser *self, GBytes *bytes);

/* Copies the bytes. For small pieces that is quicker than keeping each. */
void tvp_parser_push_copy (TvpParser *self, const guint8 *data, gsize size);

/* Says that no more bytes will come. */
void tvp_parser_finish (TvpParser *self);

/* Returns the next frame, or NULL when it needs more bytes. */
TvpFrame *tvp_parser_next (TvpParser *self);
