/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The TVP5154A's scaler and output multiplexer, applied to a finished frame.
 * It picks the nearest pixel; the chip filters. */

#include "sim/model.h"

#include "bt656/ancillary.h"

#include <string.h>

#define PROTECTION_BITS 0x0f

typedef enum
{
  FIELD_UNSCALED,
  FIELD_BLANK,
  FIELD_SCALED,
} FieldMode;

typedef struct
{
  const TvpFormatter *formatter;
  const TvpSimOutput *output;
  gsize line_size, active_size;
} Layout;

static guint8 *
status_of_sav (const Layout *layout, guint8 *line)
{
  return line + layout->line_size - layout->active_size - 1;
}

static void
scale_line (const Layout *layout, guint8 *active)
{
  guint from = layout->formatter->format.width;
  guint to = MIN (layout->output->scaler.width, from) & ~1U;

  for (gsize x = 0; x < to; x += 2) {
    gsize left = x * from / to, right = (x + 1) * from / to;

    active[2 * x] = active[2 * (left & ~1U)];
    active[2 * x + 2] = active[2 * (left & ~1U) + 2];
    active[2 * x + 1] = active[2 * left + 1];
    active[2 * x + 3] = active[2 * right + 1];
  }
  memset (active + 2 * to, layout->output->scaler.blank, 2 * (from - to));
}

static void
mark_line (const Layout *layout, guint8 *line, guint number, gboolean scaled)
{
  const TvpSimOutput *output = layout->output;
  guint8 *eav = line + TVP_CODE_WORDS - 1, *sav = status_of_sav (layout, line);
  guint nibble = 2 * scaled + ((*eav & TVP_FLAG_F) != 0);
  guint8 flip = TVP_UNSCALED_MARK |
      (output->scaler.parity_with_mark ? PROTECTION_BITS : 0);

  /* Table 7-9 */
  const guint8 packet[TVP_MARK_PACKET_SIZE] = { 0x00, 0xff, 0xff,
    tvp_anc_protect (TVP_MARK_DID | (output->scaler.dids >> 4 * nibble & 0x0f)),
    0x80, 0x41, number & 0xff, number >> 8, 0x00, 0x00, 0x80, 0x80 };

  if (output->scaler.mark_packets &&
      eav + sizeof packet + TVP_CODE_WORDS <= sav)
    memcpy (eav + 1, packet, sizeof packet);
  if (output->scaler.mark_codes && scaled) {
    *eav ^= flip;
    *sav ^= flip;
  }
}

static void
convert_line (const Layout *layout, guint8 *line, guint number, FieldMode mode)
{
  const TvpSimOutput *output = layout->output;
  const TvpSystem *system = layout->formatter->format.system;
  guint8 *active = status_of_sav (layout, line) + 1;
  guint field = (tvp_system_line_flags (system, number) & TVP_FLAG_F) != 0;
  guint row = number - tvp_system_row_line (system, system->height, field);
  guint share = output->scaler.enabled ? output->scaler.vertical : 256;

  if (mode == FIELD_BLANK && !output->scaler.blank_timing) {
    memset (line, output->scaler.blank, layout->line_size);
    return;
  }

  if (mode == FIELD_SCALED && row < system->height / 2 &&
      (row + 1) * share / 256 > row * share / 256) {
    if (output->scaler.enabled)
      scale_line (layout, active);
  } else if (mode != FIELD_UNSCALED) {
    memset (active, output->scaler.blank, layout->active_size);
  }
  mark_line (layout, line, number, mode != FIELD_UNSCALED);
}

static FieldMode
mode_in_sequence (const TvpSimOutput *output, guint64 field)
{
  return MIN (
      output->scaler.field_modes >> 2 * (field % output->scaler.n_fields) & 3,
      FIELD_SCALED);
}

guint8 *
tvp_sim_scale (const TvpFormatter *formatter, const TvpSimOutput *output,
    guint64 count, guint8 *frame, gsize *size)
{
  const Layout layout = { formatter, output,
    tvp_formatter_line_words (formatter), (gsize) 2 * formatter->format.width };
  TvpOutputMode mode = output->scaler.mode;
  g_autofree guint8 *scaled =
      mode == TVP_OUTPUT_MULTIPLEXED ? g_memdup2 (frame, *size) : NULL;
  guint8 *both;

  for (guint number = 1; number <= *size / layout.line_size; number++) {
    gsize start = (number - 1) * layout.line_size;
    guint second = number >= formatter->format.system->field[1].first_line;
    FieldMode main = mode == TVP_OUTPUT_SCALED ? FIELD_SCALED : FIELD_UNSCALED;

    if (mode == TVP_OUTPUT_FIELDS)
      main = mode_in_sequence (output, 2 * count + second);
    convert_line (&layout, frame + start, number, main);
    if (scaled)
      convert_line (&layout, scaled + start, number, FIELD_SCALED);
  }
  if (!scaled)
    return frame;

  both = g_malloc (2 * *size);
  for (gsize i = 0; i < *size; i++) {
    both[2 * i] = frame[i];
    both[2 * i + 1] = scaled[i];
  }
  g_free (frame);
  *size *= 2;
  return both;
}
