/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bt656/field.h"

#include <string.h>

/* Picture lines of a 525-line field: from a bridge that keeps only 240, to
 * BT.656-3, where V may fall ten lines early. */
#define FEWEST_LINES_525 240
#define MOST_LINES_525 254

/* How many more lines than it shows a progressive frame may mark active. */
#define PROGRESSIVE_EXCESS 36

#define PERIOD_TOLERANCE 4

TvpField *
tvp_field_new (void)
{
  TvpField *self = g_new (TvpField, 1);

  memset (self, 0, G_STRUCT_OFFSET (TvpField, lines));
  self->gap = -1;
  self->packets = g_byte_array_new ();
  self->owners =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);
  return self;
}

void
tvp_field_free (TvpField *self)
{
  g_byte_array_unref (self->packets);
  g_ptr_array_unref (self->owners);
  g_free (self);
}

static gboolean
is_near (guint period, guint nominal)
{
  return period + PERIOD_TOLERANCE >= nominal &&
      period <= nominal + PERIOD_TOLERANCE;
}

gboolean
tvp_field_has_nominal_period (const TvpField *self, const TvpSystem *system)
{
  return is_near (self->period, system->lines / 2) ||
      is_near (self->period, system->lines);
}

/* A count that a cut or a tape in search mode could give proves nothing. */
static const TvpSystem *
system_by_height (const TvpField *self, TvpScan *scan)
{
  const TvpSystem *systems[] = { &tvp_system_625, &tvp_system_525 };
  guint count = tvp_field_picture_lines (self);

  *scan = TVP_SCAN_INTERLACED;
  if (self->gap >= 0 || !self->end_known)
    return NULL;

  for (guint i = 0; i < G_N_ELEMENTS (systems); i++) {
    const TvpSystem *system = systems[i];
    gboolean uncut = self->start_known || system == &tvp_system_625;

    if (is_near (self->period, system->lines / 2))
      return system;
    if (count >= system->height &&
        count <= system->height + PROGRESSIVE_EXCESS &&
        (self->period ? is_near (self->period, system->lines)
                      : uncut || self->line_words == system->line_words)) {
      *scan = TVP_SCAN_PROGRESSIVE;
      return system;
    }
  }

  if (self->period == 0 &&
      count == tvp_system_active_lines (&tvp_system_625, 0))
    return &tvp_system_625;
  if (self->period == 0 && self->start_known && count >= FEWEST_LINES_525 &&
      count <= MOST_LINES_525)
    return &tvp_system_525;
  return NULL;
}

static const TvpSystem *
system_by_line_length (guint words)
{
  if (words == tvp_system_525.line_words ||
      words == tvp_system_525.square_line_words)
    return &tvp_system_525;
  if (words == tvp_system_625.line_words ||
      words == tvp_system_625.square_line_words)
    return &tvp_system_625;
  return NULL;
}

TvpFormat
tvp_field_guess_format (const TvpField *self, gboolean *scan_known)
{
  TvpFormat format = { .width = self->width, .depth = self->depth };
  const TvpSystem *by_length = system_by_line_length (self->line_words);
  const TvpSystem *by_height = system_by_height (self, &format.scan);

  /* The line length is sure where there is one: tapes change only heights. */
  format.system = by_length ? by_length : by_height;
  *scan_known = by_height && by_height == format.system &&
      (self->start_known || format.scan == TVP_SCAN_PROGRESSIVE);
  if (!*scan_known)
    format.scan = TVP_SCAN_INTERLACED;

  /* 640 pixels in a 13.5 MHz line are cropped, not square. */
  if (by_length)
    format.square_pixels = self->line_words == by_length->square_line_words;
  else
    format.square_pixels = self->width == tvp_system_625.square_width ||
        (self->width == tvp_system_525.square_width &&
            by_height != &tvp_system_625);
  return format;
}

void
tvp_field_close_gap (TvpField *self, guint count)
{
  guint have = tvp_field_picture_lines (self);
  guint from, to;

  if (self->gap < 0)
    return;

  from = CLAMP ((guint) self->gap, self->picture_start, self->n_lines);
  if (count > have)
    to = from + MIN (count - have, TVP_FIELD_CAPACITY - self->n_lines);
  else
    to = from - MIN (have - count, from - self->picture_start);

  memmove (self->lines + to, self->lines + from,
      (self->n_lines - from) * sizeof *self->lines);
  for (guint i = from; i < to; i++)
    self->lines[i] = NULL;
  self->n_lines = self->n_lines - from + to;
}
