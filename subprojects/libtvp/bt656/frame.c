/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bt656/frame.h"

#include <string.h>

/* Further than this, a repeated row is a smear and black is more honest. */
#define MAX_NEIGHBOUR_DISTANCE 16

void
tvp_frame_free (TvpFrame *self)
{
  g_clear_pointer (&self->fields[0], tvp_field_free);
  g_clear_pointer (&self->fields[1], tvp_field_free);
  g_free (self);
}

const guint8 *
tvp_frame_line (const TvpFrame *self, guint field, guint number)
{
  const TvpField *lines = self->fields[field];
  guint back = self->last_line[field] - number;

  if (!lines || number > self->last_line[field] || back >= lines->n_lines)
    return NULL;
  return lines->lines[lines->n_lines - 1 - back];
}

/* Fills every @step-th row with the @count picture lines of @field that end
 * @back lines before its last. Returns how many were not received. */
static guint
place_rows (const TvpField *field, guint back, guint count, const guint8 **rows,
    gsize step)
{
  guint have = field ? tvp_field_picture_lines (field) : 0;
  guint absent = MIN (count, back + count - MIN (have, back + count));
  guint missing = absent;

  for (gsize i = 0; i < absent; i++)
    rows[i * step] = NULL;
  if (field && absent < count) {
    const guint8 *const *line =
        field->lines + field->n_lines - back - (count - absent);

    for (gsize i = absent; i < count; i++, line++) {
      rows[i * step] = *line;
      missing += *line == NULL;
    }
  }
  return missing;
}

static void
conceal (const guint8 **rows, guint height)
{
  const guint8 *received[TVP_MAX_HEIGHT];

  memcpy (received, rows, height * sizeof *rows);
  for (guint row = 0; row < height; row++) {
    /* The partner first, so that a lone field is line-doubled exactly. */
    if (!rows[row])
      rows[row] = received[row ^ 1];
    for (guint far = 1; !rows[row] && far <= MAX_NEIGHBOUR_DISTANCE; far++) {
      if (row >= far)
        rows[row] = received[row - far];
      if (!rows[row] && row + far < height)
        rows[row] = received[row + far];
    }
  }
}

guint
tvp_frame_rows (const TvpFrame *self, guint height, const guint8 **rows)
{
  const TvpSystem *system = self->format.system;
  guint missing = 0;

  if (self->format.scan != TVP_SCAN_INTERLACED) {
    missing = place_rows (self->fields[0], 0, height, rows, 1);
  } else {
    for (guint row = 0; row < 2; row++) {
      guint last = tvp_system_row_line (system, height, height - 2 + row);
      guint field = last > system->field[0].last_active;

      missing += place_rows (self->fields[field], self->last_line[field] - last,
          height / 2, rows + row, 2);
    }
  }

  if (missing)
    conceal (rows, height);
  return missing;
}
