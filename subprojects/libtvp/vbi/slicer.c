/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "vbi/slicer.h"

#include "vbi/bits.h"
#include "vbi/vitc.h"
#include "vbi/waveform.h"
#include "vbi/wss.h"

#include <string.h>

/* A fifth of the weakest service's swing, at the gain of raw ADC samples too */
#define MIN_SWING 20

/* Loops over this many bytes become vector code. */
#define LANES 16

/* The share of a symbol, around its centre, that is averaged */
#define APERTURE 0.6
#define MIN_AVERAGED_LENGTH 4

/* Where the first edge of a waveform may lie: the first fifth of the line */
#define SEARCH_FRACTION 5
#define STEPS_IN_A_SYMBOL 6

/* Of the swing. A symbol that is read across an edge has less than this. */
#define CLEAN_MARGIN 0.4

typedef struct
{
  const TvpTrace *trace;
  gdouble threshold;
  gdouble position; /* of the start of the next symbol, in samples */
  gdouble margin; /* the least distance of a symbol from the threshold */
} Reader;

gboolean
tvp_line_has_signal (const guint8 *samples, guint count, gsize step)
{
  guint8 lows[LANES], highs[LANES] = { 0 }, low = G_MAXUINT8, high = 0;
  gsize size = count / 4 * step, at = 0;

  memset (lows, G_MAXUINT8, LANES);
  for (; LANES % step == 0 && at + LANES <= size; at += LANES) {
    for (gsize i = 0; i < LANES; i++) {
      lows[i] = MIN (lows[i], samples[at + i]);
      highs[i] = MAX (highs[i], samples[at + i]);
    }
  }
  for (gsize i = 0; i < LANES; i += step) {
    low = MIN (low, lows[i]);
    high = MAX (high, highs[i]);
  }
  for (; at < size; at += step) {
    low = MIN (low, samples[at]);
    high = MAX (high, samples[at]);
  }
  return high - low >= MIN_SWING;
}

gboolean
tvp_trace_measure (TvpTrace *trace)
{
  const guint8 *luma = trace->luma;
  guint count = (trace->count - (trace->count > 0)) / LANES * LANES;
  guint8 least = G_MAXUINT8, most = 0, middle;
  guint total = 0, total_above = 0, n_above = 0, crossings = 0;

  for (gsize i = 0; i < count; i++) {
    least = MIN (least, luma[i]);
    most = MAX (most, luma[i]);
    total += luma[i];
  }
  if (most - least < MIN_SWING)
    return FALSE;

  middle = (least + most) / 2;
  for (gsize i = 0; i < count; i++) {
    guint8 above = luma[i] > middle;

    total_above += (guint8) (luma[i] & -above);
    n_above += above;
  }
  g_assert (n_above > 0 && n_above < count);
  trace->high = total_above / n_above;
  trace->low = (total - total_above) / (count - n_above);

  middle = (trace->low + trace->high) / 2;
  for (gsize i = 0; i < count; i++)
    crossings += (guint8) ((luma[i] > middle) ^ (luma[i + 1] > middle));
  trace->crossings = crossings;
  return trace->high - trace->low >= MIN_SWING;
}

static Reader
reader_at (const TvpTrace *trace, gdouble position)
{
  return (
      Reader){ trace, (trace->low + trace->high) / 2.0, position, G_MAXDOUBLE };
}

/* The mean level in the middle of a symbol, from the threshold. Beyond the ends
 * of the line it is that of a 0. */
static gdouble
level_at (const Reader *reader, gdouble position, gdouble length)
{
  const TvpTrace *trace = reader->trace;
  gint first = (gint) (position + length * (1 - APERTURE) / 2 + 0.5);
  gint last = (gint) (position + length * (1 + APERTURE) / 2 + 0.5);
  gdouble centre = position + length / 2;
  guint total = 0;

  /* A symbol of two or three samples has none in its middle. */
  if (length < MIN_AVERAGED_LENGTH && centre >= 0 &&
      centre < trace->count - 1) {
    const guint8 *before = trace->luma + (gint) centre;

    return before[0] + (before[1] - before[0]) * (centre - (gint) centre) -
        reader->threshold;
  }

  if (first >= 0 && last < (gint) trace->count) {
    for (gint i = first; i <= last; i++)
      total += trace->luma[i];
  } else {
    for (gint i = first; i <= last; i++)
      total += i >= 0 && i < (gint) trace->count ? trace->luma[i] : trace->low;
  }
  return (gdouble) total / (last - first + 1) - reader->threshold;
}

static guint
read_symbol (Reader *reader, gdouble length)
{
  gdouble level = level_at (reader, reader->position, length);

  reader->position += length;
  reader->margin = MIN (reader->margin, ABS (level));
  return level > 0;
}

/* VITC's groups and CGMS-A start with a 1 and a 0. */
static gboolean
read_start_bits (Reader *reader, gdouble length)
{
  guint first = read_symbol (reader, length);

  return first && !read_symbol (reader, length);
}

/* Real symbols sit near the two levels; averaged noise sits between them. */
static gboolean
eye_is_open (const Reader *reader)
{
  return reader->margin >= (reader->trace->high - reader->trace->low) / 8.0;
}

/* The place in [@from, @to] where a high symbol of @length is most clearly
 * followed by a low one. Returns the start of the high one. */
static gdouble
find_falling_edge (
    const Reader *reader, gdouble from, gdouble to, gdouble length)
{
  const TvpTrace *trace = reader->trace;
  gint half = MAX ((gint) (length / 2), 1);
  gint best = G_MININT, place = (gint) (from + length);

  for (gint edge = MAX (place, half);
       edge <= (gint) (to + length) && edge + half <= (gint) trace->count;
       edge++) {
    gint drop = 0;

    for (gint i = 0; i < half; i++)
      drop += trace->luma[edge - 1 - i] - trace->luma[edge + i];
    if (drop > best) {
      best = drop;
      place = edge;
    }
  }
  return place - 0.5 - length;
}

/* Moves to the first pulse of @length, which must be near the line's start. */
static gboolean
find_first_pulse (Reader *reader, gdouble length)
{
  guint limit = reader->trace->count / SEARCH_FRACTION;

  for (guint i = 0; i < limit; i++) {
    gdouble start = i - length / 2;

    if (reader->trace->luma[i] > reader->threshold &&
        level_at (reader, start, length) > 0) {
      reader->position =
          find_falling_edge (reader, start, start + length, length);
      return TRUE;
    }
  }
  return FALSE;
}

static gdouble
symbol_length (const TvpTrace *trace, guint rate)
{
  return (gdouble) trace->rate / rate;
}

gboolean
tvp_slice_vitc (const TvpTrace *trace, TvpSliced *sliced)
{
  gdouble length =
      symbol_length (trace, tvp_waveform_of (sliced->service)->bit_rate);
  Reader reader = reader_at (trace, 0);
  gdouble start;

  if (!find_first_pulse (&reader, length))
    return FALSE;
  start = reader.position;

  /* The rate is loose, so each group is timed from its own sync bits. */
  for (guint group = 0; group < TVP_VITC_SIZE; group++) {
    if (group > 0) {
      reader.position =
          find_falling_edge (&reader, reader.position - length * 0.7,
              reader.position + length * 0.7, length);
      length = (reader.position - start) / (group * TVP_VITC_GROUP_BITS);
    }
    if (!read_start_bits (&reader, length))
      return FALSE;

    sliced->data[group] = 0;
    for (guint bit = 0; bit < 8; bit++)
      sliced->data[group] |= read_symbol (&reader, length) << bit;
  }
  return eye_is_open (&reader) && tvp_sliced_is_valid (sliced);
}

gboolean
tvp_slice_cgms (const TvpTrace *trace, TvpSliced *sliced)
{
  gdouble length =
      symbol_length (trace, tvp_waveform_of (sliced->service)->bit_rate);
  Reader reader = reader_at (trace, 0);
  guint bits = 0;

  if (!find_first_pulse (&reader, length) || !read_start_bits (&reader, length))
    return FALSE;

  /* Six bits of CRC are too few against pictures: each bit must be flat too. */
  for (guint i = 0; i < TVP_CGMS_BITS; i++) {
    gboolean early =
        level_at (&reader, reader.position + length / 8, length / 3) > 0;
    gboolean late =
        level_at (&reader, reader.position + length / 2, length / 3) > 0;

    if (early != late)
      return FALSE;
    bits |= read_symbol (&reader, length) << i;
  }
  tvp_cgms_pack (sliced->data, bits);
  return eye_is_open (&reader) && tvp_sliced_is_valid (sliced);
}

/* The first symbols of a sync are passed over: encoders and narrow windows cut
 * the run-in. */
static gboolean
read_sync (Reader *reader, const TvpWaveform *waveform)
{
  gdouble symbol = symbol_length (reader->trace, waveform->sync_rate);
  gsize n_sync = strlen (waveform->sync), skipped = n_sync / 4;

  reader->position += symbol * (gdouble) skipped;
  for (gsize i = skipped; i < n_sync; i++) {
    if (read_symbol (reader, symbol) != (waveform->sync[i] == '1'))
      return FALSE;
  }
  return TRUE;
}

/* Whether the sync and @data are at the reader's position. */
static gboolean
matches_at (Reader reader, const TvpWaveform *waveform, const guint8 *data)
{
  gdouble bit = symbol_length (reader.trace, waveform->bit_rate);

  if (!read_sync (&reader, waveform))
    return FALSE;
  if (waveform->coding == TVP_CODING_NRZ)
    return eye_is_open (&reader);

  for (guint i = 0; i < waveform->bits; i++) {
    guint value = tvp_get_bit (
        data, waveform->coding == TVP_CODING_BIPHASE_MSB ? i ^ 7 : i);

    if (read_symbol (&reader, bit / 2) != value)
      return FALSE;
    /* Some encoders stop half way through the last element. */
    if (i + 1 < waveform->bits && read_symbol (&reader, bit / 2) == value)
      return FALSE;
  }
  return TRUE;
}

gboolean
tvp_slice_confirm (
    const TvpTrace *trace, const TvpSliced *sliced, gdouble *start)
{
  const TvpWaveform *waveform = tvp_waveform_of (sliced->service);
  gdouble step = symbol_length (trace, waveform->sync_rate) / STEPS_IN_A_SYMBOL;
  gint steps = (gint) ((gdouble) trace->count / SEARCH_FRACTION / step);

  if (matches_at (reader_at (trace, *start), waveform, sliced->data))
    return TRUE;

  for (gint first = -steps / 4; first < steps; first++) {
    gint end = first;

    while (end < first + STEPS_IN_A_SYMBOL &&
        matches_at (reader_at (trace, end * step), waveform, sliced->data))
      end++;
    if (end > first) {
      *start = (first + end - 1) * step / 2;
      return TRUE;
    }
  }
  return FALSE;
}

gboolean
tvp_slice_clean (const TvpTrace *trace, gdouble start, TvpSliced *sliced)
{
  const TvpWaveform *waveform = tvp_waveform_of (sliced->service);
  gdouble bit = symbol_length (trace, waveform->bit_rate);
  Reader reader = reader_at (trace, start);

  if (!read_sync (&reader, waveform) || !eye_is_open (&reader))
    return FALSE;

  reader.margin = G_MAXDOUBLE;
  memset (sliced->data, 0, sliced->size);
  for (guint i = 0; i < waveform->bits; i++)
    sliced->data[i / 8] |= read_symbol (&reader, bit) << i % 8;
  return reader.margin >= CLEAN_MARGIN * (trace->high - trace->low) &&
      tvp_sliced_is_valid (sliced);
}
