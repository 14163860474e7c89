/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bt656/weaver.h"

/* One wrong F bit makes three fields in a row alike. */
#define STEADY_FIELDS 4

/* A lost frame must not be invented for a missed line or two at a change of
 * standard, where the stream starts over anywhere in the new frame. */
#define SETTLING_FRAMES 3

typedef enum
{
  ACTION_WAIT,
  ACTION_RETHINK, /* the state changed */
  ACTION_DROP,
  ACTION_SINGLE,
  ACTION_PAIR,
} Action;

/* The fields at the head of the queue that belong to the present format. */
typedef struct
{
  const TvpField *fields[STEADY_FIELDS];
  guint n;
  gboolean closed; /* no more will join them */
} Run;

static gboolean
fits_format (const TvpField *field, const TvpFormat *format)
{
  gboolean scan_known;
  TvpFormat guess = tvp_field_guess_format (field, &scan_known);

  if (guess.width != format->width || guess.depth != format->depth)
    return FALSE;
  if (guess.system && format->system && guess.system != format->system)
    return FALSE;
  return !scan_known ||
      (guess.scan == TVP_SCAN_PROGRESSIVE) ==
      (format->scan == TVP_SCAN_PROGRESSIVE);
}

/* Whether two fields could be of one format; *format is the best guess at
 * it. */
static gboolean
agree (const TvpField *a, const TvpField *b, TvpFormat *format)
{
  gboolean a_known, b_known;
  TvpFormat of_b = tvp_field_guess_format (b, &b_known);

  *format = tvp_field_guess_format (a, &a_known);
  if (!format->system || (b_known && !a_known))
    *format = of_b;
  return fits_format (a, format) && fits_format (b, format);
}

static Run
leading_run (const TvpWeaver *self, GQueue *fields, gboolean finished)
{
  Run run = { .closed = finished };

  for (GList *item = fields->head; item && run.n < STEADY_FIELDS;
       item = item->next) {
    const TvpField *next = item->next ? item->next->data : NULL;
    TvpFormat other;

    if (!fits_format (item->data, &self->format)) {
      if (!next && !finished)
        break;
      if (next && !fits_format (next, &self->format) &&
          agree (item->data, next, &other)) {
        run.closed = TRUE;
        break;
      }
    }
    run.fields[run.n++] = item->data;
  }
  return run;
}

static guint
count_same_parity (const Run *run)
{
  guint same = 1;

  while (same < run->n && run->fields[same]->parity == run->fields[0]->parity)
    same++;
  return same;
}

/* A console keeps a standard's pace. A tape in search mode does not. */
static gboolean
looks_like_console (const TvpWeaver *self, const Run *run)
{
  for (guint i = 1; i < run->n; i++) {
    if (tvp_field_has_nominal_period (run->fields[i], self->format.system))
      return TRUE;
  }
  return FALSE;
}

static Action
switch_scan (TvpWeaver *self, TvpScan scan, const Run *run)
{
  self->format.scan = scan;
  self->steady_parity = run->fields[0]->parity;
  return ACTION_RETHINK;
}

static guint
usual_lines (const TvpWeaver *self, const TvpField *field)
{
  const TvpFormat *format = &self->format;

  if (self->usual_lines[field->parity])
    return self->usual_lines[field->parity];
  if (format->scan == TVP_SCAN_PROGRESSIVE)
    return format->system->height;
  return tvp_system_active_lines (format->system, field->parity);
}

/* Where the picture ends in the stream, or would have. */
static gint64
end_offset (const TvpWeaver *self, const TvpField *field)
{
  if (field->end_known || !field->start_known)
    return field->end_offset;
  return field->picture_offset +
      usual_lines (self, field) * tvp_field_line_size (field);
}

/* Pairs the first two fields, unless a frame's worth of bytes parts them. */
static Action
pair_if_adjacent (const TvpWeaver *self, const Run *run)
{
  gint64 frame =
      self->format.system->lines * tvp_field_line_size (run->fields[0]);
  gint64 distance =
      end_offset (self, run->fields[1]) - end_offset (self, run->fields[0]);

  return distance < frame + frame / 4 ? ACTION_PAIR : ACTION_SINGLE;
}

static Action
decide_interlaced (TvpWeaver *self, const Run *run)
{
  guint same = count_same_parity (run);
  gboolean undecided = same == run->n && !run->closed;

  if (run->n == 1)
    return run->closed ? ACTION_SINGLE : ACTION_WAIT;

  /* F held at 1 is how the chips mark a tape's trick modes. The size must not
   * change for those, so such fields are paired as they come. */
  if (run->fields[0]->parity == 1)
    return same == 1 ? ACTION_SINGLE : pair_if_adjacent (self, run);

  if (same == STEADY_FIELDS && looks_like_console (self, run))
    return switch_scan (self, TVP_SCAN_FIELDS, run);
  if (same < STEADY_FIELDS && undecided)
    return ACTION_WAIT;

  /* Two alike and then a field 2: the first one's partner was lost. */
  if (same == 2 && run->n > 2)
    return ACTION_SINGLE;
  return pair_if_adjacent (self, run);
}

static Action
decide_fields (TvpWeaver *self, const Run *run)
{
  const guint toggles = 3;

  if (self->separate_fields || run->fields[0]->parity == self->steady_parity)
    return ACTION_SINGLE;
  if (run->n < toggles)
    return run->closed ? ACTION_SINGLE : ACTION_WAIT;

  if (run->fields[1]->parity != self->steady_parity) {
    self->steady_parity = run->fields[0]->parity;
    return ACTION_SINGLE;
  }
  if (run->fields[2]->parity == self->steady_parity)
    return ACTION_SINGLE;

  /* Interlace has begun, and frames start with field 1. */
  if (run->fields[0]->parity == 1) {
    self->steady_parity = 1;
    return ACTION_SINGLE;
  }
  return switch_scan (self, TVP_SCAN_INTERLACED, run);
}

static gboolean
is_complete (const TvpField *field, const TvpFormat *format)
{
  guint needed = format->scan == TVP_SCAN_PROGRESSIVE
      ? format->system->height
      : tvp_system_active_lines (format->system, field->parity);

  if (field->start_known && field->end_known)
    return TRUE;
  return tvp_field_picture_lines (field) >= needed &&
      (field->gap < 0 || field->gap == (gint) field->n_lines);
}

static const TvpSystem *
nearest_system (const TvpField *field)
{
  guint lines = field->period ? field->period : field->n_lines;

  return 4 * lines > tvp_system_525.lines + tvp_system_625.lines
      ? &tvp_system_625
      : &tvp_system_525;
}

/* Settles on a format, starting at the first complete field 1. */
static Action
decide_format (TvpWeaver *self, GQueue *fields, gboolean finished)
{
  const TvpField *first = g_queue_peek_head (fields);
  const TvpField *second = g_queue_peek_nth (fields, 1);
  TvpWeaver trial = *self;
  Run run;
  guint same;

  if (!agree (first, second ? second : first, &trial.format))
    return ACTION_DROP;
  if (!second && !finished && trial.format.scan != TVP_SCAN_PROGRESSIVE)
    return ACTION_WAIT;
  if (!trial.format.system && !(first->start_known && first->end_known))
    return ACTION_DROP;
  if (!trial.format.system)
    trial.format.system = nearest_system (second ? second : first);
  if (!is_complete (first, &trial.format))
    return ACTION_DROP;

  if (self->separate_fields) {
    trial.format.scan = TVP_SCAN_FIELDS;
  } else if (trial.format.scan != TVP_SCAN_PROGRESSIVE) {
    run = leading_run (&trial, fields, finished);
    same = count_same_parity (&run);
    if (same > 1 && same == run.n) {
      if (same < STEADY_FIELDS && !run.closed)
        return ACTION_WAIT;
      if (looks_like_console (&trial, &run))
        switch_scan (&trial, TVP_SCAN_FIELDS, &run);
    } else if (first->parity == 1) {
      return ACTION_DROP;
    }
  }

  *self = trial;
  self->usual_lines[0] = self->usual_lines[1] = 0;
  return ACTION_RETHINK;
}

static Action
decide (TvpWeaver *self, GQueue *fields, gboolean finished)
{
  Run run;

  if (g_queue_is_empty (fields))
    return ACTION_WAIT;
  if (!self->format.system)
    return decide_format (self, fields, finished);

  run = leading_run (self, fields, finished);
  if (run.n == 0 && !run.closed)
    return ACTION_WAIT;
  if (run.n == 0) {
    self->format.system = NULL;
    return ACTION_RETHINK;
  }

  if (self->format.scan == TVP_SCAN_INTERLACED)
    return decide_interlaced (self, &run);
  if (self->format.scan == TVP_SCAN_FIELDS)
    return decide_fields (self, &run);
  return ACTION_SINGLE;
}

/* Brings a damaged field to its usual length, and learns that from sound ones.
 * Returns whether its lines can be trusted to be in their places. */
static gboolean
repair (TvpWeaver *self, TvpField *field)
{
  guint count = tvp_field_picture_lines (field);
  guint usual = usual_lines (self, field);
  guint half = self->format.system->lines / 2;

  if (field->gap >= 0) {
    tvp_field_close_gap (field, usual);
    return count == usual;
  }

  if (field->period == half || field->period == half + 1 ||
      field->period == self->format.system->lines ||
      (self->usual_lines[field->parity] == 0 && field->start_known &&
          count >= tvp_format_height (&self->format) / 2)) {
    self->usual_lines[field->parity] = count;
    return TRUE;
  }
  return count == usual || self->usual_lines[field->parity] == 0 ||
      self->format.scan == TVP_SCAN_FIELDS;
}

static guint
last_line (const TvpFormat *format, const TvpField *field, guint slot)
{
  const TvpSystem *system = format->system;
  guint last = system->field[slot].last_active;

  /* BT.1358: the last active lines of 480p and 576p */
  if (format->scan == TVP_SCAN_PROGRESSIVE)
    return system == &tvp_system_525 ? 525 : 620;

  /* A bridge that passes only 240 lines has cut line 263 off already. */
  if (format->scan == TVP_SCAN_INTERLACED && system == &tvp_system_525 &&
      slot == 0 && field && field->gap < 0 &&
      tvp_field_picture_lines (field) == system->height / 2 &&
      (field->period == 0 || field->period == system->lines / 2 + 1))
    return last - 1;
  return last;
}

static void
place_field (TvpWeaver *self, TvpFrame *frame, TvpField *field, guint slot)
{
  const TvpFormat *format = &self->format;
  gint64 line_size = tvp_field_line_size (field);

  if (slot == 0 || !frame->fields[0]) {
    guint lines = format->system->lines;

    frame->offset =
        end_offset (self, field) - last_line (format, field, slot) * line_size;
    if (format->scan == TVP_SCAN_FIELDS)
      lines = tvp_field_has_nominal_period (field, format->system)
          ? field->period
          : lines / 2;
    frame->size = lines * line_size;
  }

  if (field->width != format->width || field->depth != format->depth) {
    tvp_field_free (field);
    return;
  }
  frame->irregular |= !repair (self, field);
  frame->fields[slot] = field;
  frame->last_line[slot] = last_line (format, field, slot);
}

/* The stream is clocked, so bytes are time. Overwritten frames leave their
 * whole length behind; less than that is taken for inserted bytes. */
static gint64
count_missed (const TvpWeaver *self, const TvpFrame *frame)
{
  gint64 missed;

  if (!self->has_last)
    return 0;
  missed = (frame->offset - self->last_offset + self->last_size / 4) /
          self->last_size -
      1;
  if (!tvp_format_equal (&frame->format, &self->last_format) &&
      missed < SETTLING_FRAMES)
    return 0;
  return MAX (missed, 0);
}

static TvpFrame *
make_frame (TvpWeaver *self, GQueue *fields, gboolean pair)
{
  TvpFrame *frame = g_new0 (TvpFrame, 1);
  TvpField *first = g_queue_pop_head (fields);
  gboolean lone_second =
      !pair && self->format.scan == TVP_SCAN_INTERLACED && first->parity == 1;

  frame->format = self->format;
  place_field (self, frame, first, lone_second);
  if (pair)
    place_field (self, frame, g_queue_pop_head (fields), 1);

  frame->missed = count_missed (self, frame);
  self->has_last = TRUE;
  self->last_format = frame->format;
  self->last_offset = frame->offset;
  self->last_size = frame->size;
  return frame;
}

TvpFrame *
tvp_weaver_next (TvpWeaver *self, GQueue *fields, gboolean finished)
{
  for (;;) {
    Action action = decide (self, fields, finished);

    if (action == ACTION_WAIT)
      return NULL;
    if (action == ACTION_DROP)
      tvp_field_free (g_queue_pop_head (fields));
    else if (action != ACTION_RETHINK)
      return make_frame (self, fields, action == ACTION_PAIR);
  }
}
