/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The test card, from the top: colour bars, a grey ramp, a band with the label
 * and the frame number, and a band in which a square moves. */

#include "sim/programme.h"

#define WHITE 235
#define BANDS 12
#define BARS_END 7
#define RAMP_END 8
#define TEXT_END 10

#define GLYPH_COLUMNS 3
#define GLYPH_ROWS 5
#define TEXT_LENGTH 10
#define PIXELS_PER_FIELD 4

typedef struct
{
  guint8 y, cb, cr;
} Color;

/* 100/0/75/0 bars, as BT.801 gives their samples */
static const Color bars[] = { { 235, 128, 128 }, { 162, 44, 142 },
  { 131, 156, 44 }, { 112, 72, 58 }, { 84, 184, 198 }, { 65, 100, 212 },
  { 35, 212, 114 }, { 16, 128, 128 } };

/* An octal digit for each row, from the top */
static const guint16 digits[] = { 075557, 026227, 071747, 071717, 055711,
  074717, 074757, 071111, 075757, 075717 };

static void
fill (guint8 *uyvy, gsize from, gsize to, Color color)
{
  for (gsize x = from & ~1U; x < (to & ~1U); x += 2) {
    uyvy[2 * x] = color.cb;
    uyvy[2 * x + 1] = uyvy[2 * x + 3] = color.y;
    uyvy[2 * x + 2] = color.cr;
  }
}

static void
draw_text (guint8 *uyvy, guint width, guint glyph_row, const gchar *text)
{
  const guint cells = (GLYPH_COLUMNS + 1) * (TEXT_LENGTH + 2);

  for (guint i = 0; text[i]; i++) {
    for (guint column = 0; text[i] != ' ' && column < GLYPH_COLUMNS; column++) {
      guint bit = GLYPH_COLUMNS * (GLYPH_ROWS - glyph_row) - 1 - column;
      guint cell = (i + 1) * (GLYPH_COLUMNS + 1) + column;

      if (digits[text[i] - '0'] >> bit & 1)
        fill (uyvy, cell * width / cells, (cell + 1) * width / cells, bars[0]);
    }
  }
}

void
tvp_card_draw_row (guint8 *uyvy, guint width, guint height, guint row,
    guint64 field, guint label)
{
  const guint n_bars = G_N_ELEMENTS (bars);
  guint band = row * BANDS / height;

  if (band < BARS_END) {
    for (guint i = 0; i < n_bars; i++)
      fill (uyvy, i * width / n_bars, (i + 1) * width / n_bars, bars[i]);
    return;
  }

  fill (uyvy, 0, width, bars[n_bars - 1]);
  if (band < RAMP_END) {
    for (gsize x = 0; x < width; x++)
      uyvy[2 * x + 1] =
          TVP_BLACK_LUMA + x * (WHITE - TVP_BLACK_LUMA) / (width - 1);
  } else if (band < TEXT_END) {
    guint cell = (row * BANDS - RAMP_END * height) * (GLYPH_ROWS + 2) /
        ((TEXT_END - RAMP_END) * height);
    gchar text[TEXT_LENGTH + 1];

    g_snprintf (text, sizeof text, "%2u  %06u", label % 100,
        (guint) (field / 2 % 1000000));
    if (cell >= 1 && cell <= GLYPH_ROWS)
      draw_text (uyvy, width, cell - 1, text);
  } else if (band == TEXT_END) {
    guint side = width / (BANDS + 4);
    guint x = field * PIXELS_PER_FIELD % (width - side);

    fill (uyvy, x, x + side, bars[0]);
  }
}
