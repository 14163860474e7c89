/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpvbiwaves.h"

#include <libzvbi.h>
#include <string.h>

#include "vbi/waveform.h"

/* libzvbi's threshold starts at 105 and adapts over many lines. Each line is
 * brought to levels around it instead, so that the first one decodes too. */
#define NORMAL_LOW 41
#define NORMAL_SWING 128

/* libzvbi wants room for a whole payload after any place where a sync might be,
 * and reads a little beyond that. */
#define PADDING_FRACTION 8
#define OVERREAD 64

#define MIN_SAMPLES_PER_SYMBOL 1.5
#define MAX_RATE 60000000

/* How much of a sync libzvbi matches at the sync's rate, and how much of its
 * end at the payload's. WSS's elements are too short to be matched each. */
typedef struct
{
  guint run_in_bits, framing_bits;
  guint32 mask; /* of the run-in and framing bits, the last sent lowest */
  guint min_crossings;
} Pattern;

static const Pattern teletext_pattern = { 18, 6, 0xffff, 20 };
static const Pattern caption_pattern = { 4, 0, 0x0f, 10 };
static const Pattern gemstar_pattern = { 13, 6, 0x7fff, 10 };
static const Pattern vps_pattern = { 32, 0, 0xffffff, 100 };
static const Pattern wss_pattern = { 32, 0, 0x2499339c, 24 };

struct _GstTvpWaves
{
  struct
  {
    guint count, rate; /* that the slicer is for */
    vbi_bit_slicer slicer;
    gdouble start; /* of the last waveform */
  } slicers[TVP_N_SERVICES];

  guint8 samples[TVP_MAX_VBI_SAMPLES + TVP_MAX_VBI_SAMPLES / PADDING_FRACTION +
      OVERREAD];
};

GstTvpWaves *
gst_tvp_waves_new (void)
{
  return g_new0 (GstTvpWaves, 1);
}

void
gst_tvp_waves_free (GstTvpWaves *self)
{
  g_free (self);
}

static const Pattern *
pattern_of (TvpService service)
{
  if (tvp_service_is_teletext (service))
    return &teletext_pattern;
  if (service == TVP_SERVICE_VPS)
    return &vps_pattern;
  if (service == TVP_SERVICE_WSS_625)
    return &wss_pattern;
  return service == TVP_SERVICE_GEMSTAR_2X ? &gemstar_pattern
                                           : &caption_pattern;
}

static guint
padded_count (const TvpTrace *trace)
{
  return trace->count + trace->count / PADDING_FRACTION;
}

static void
init_slicer (vbi_bit_slicer *slicer, const TvpTrace *trace, TvpService service)
{
  static const vbi_modulation modulations[] = {
    [TVP_CODING_NRZ] = VBI_MODULATION_NRZ_LSB,
    [TVP_CODING_BIPHASE_LSB] = VBI_MODULATION_BIPHASE_LSB,
    [TVP_CODING_BIPHASE_MSB] = VBI_MODULATION_BIPHASE_MSB,
  };
  const TvpWaveform *waveform = tvp_waveform_of (service);
  const Pattern *pattern = pattern_of (service);
  guint32 sync = 0;

  for (const gchar *symbol = waveform->sync; *symbol; symbol++)
    sync = sync << 1 | (*symbol == '1');

  /* libzvbi samples a payload from the end of the sync. One more element, which
   * the mask leaves free, moves that to the middle of WSS's half bits. */
  if (service == TVP_SERVICE_WSS_625)
    sync <<= 1;

  vbi_bit_slicer_init (slicer, (gint) padded_count (trace), (gint) trace->rate,
      (gint) waveform->sync_rate, (gint) waveform->bit_rate, sync,
      pattern->mask >> pattern->framing_bits, (gint) pattern->run_in_bits,
      (gint) pattern->framing_bits, (gint) waveform->bits,
      modulations[waveform->coding], VBI_PIXFMT_YUV420);
}

/* The slicer looks at single samples, so a slow service is first averaged over
 * @window of them against noise. */
static void
normalize (GstTvpWaves *self, const TvpTrace *trace, guint window)
{
  const guint8 *luma = trace->luma;
  gint gain =
      (NORMAL_SWING << 16) / (gint) ((trace->high - trace->low) * window);
  gint sum = 0;

  for (guint i = 0; i < trace->count; i++) {
    sum += luma[i] - (i >= window ? luma[i - window] : (gint) trace->low);
    self->samples[i] = CLAMP (NORMAL_LOW + (sum * gain >> 16), 0, G_MAXUINT8);
  }
  memset (self->samples + trace->count, NORMAL_LOW,
      padded_count (trace) + OVERREAD - trace->count);
}

static gboolean
slice_with_zvbi (GstTvpWaves *self, const TvpTrace *trace, TvpSliced *sliced)
{
  TvpService service = sliced->service;
  const TvpWaveform *waveform = tvp_waveform_of (service);
  gdouble *start = &self->slicers[service].start;
  vbi_bit_slicer slicer;

  if (trace->crossings < pattern_of (service)->min_crossings ||
      (guint64) waveform->bits * trace->rate / waveform->bit_rate >=
          trace->count)
    return FALSE;

  /* The slow services are quicker to rule out by their sync than to slice. */
  if (waveform->coding == TVP_CODING_NRZ &&
      !tvp_service_is_teletext (service)) {
    if (tvp_slice_clean (trace, *start, sliced))
      return TRUE;
    if (!tvp_slice_confirm (trace, sliced, start))
      return FALSE;
  }

  if (self->slicers[service].count != trace->count ||
      self->slicers[service].rate != trace->rate) {
    init_slicer (&self->slicers[service].slicer, trace, service);
    self->slicers[service].count = trace->count;
    self->slicers[service].rate = trace->rate;
  }
  slicer = self->slicers[service].slicer;
  normalize (self, trace, MAX (trace->rate / waveform->sync_rate / 2, 1));
  if (!vbi_bit_slice (&slicer, self->samples, sliced->data))
    return FALSE;

  /* A last byte that is not full has the slicer's leavings in its high bits. */
  if (waveform->bits % 8)
    sliced->data[waveform->bits / 8] &= (1 << waveform->bits % 8) - 1;
  /* Teletext A and C differ by 8 % in rate and not at all in their sync. */
  if (waveform->coding != TVP_CODING_NRZ ||
      service == TVP_SERVICE_TELETEXT_A_625 ||
      service == TVP_SERVICE_TELETEXT_C_625)
    return tvp_slice_confirm (trace, sliced, start);
  return TRUE;
}

gboolean
gst_tvp_waves_slice (
    GstTvpWaves *self, const TvpTrace *trace, TvpSliced *sliced)
{
  const TvpWaveform *waveform = tvp_waveform_of (sliced->service);

  if (!waveform || trace->rate > MAX_RATE ||
      trace->rate < MIN_SAMPLES_PER_SYMBOL * waveform->sync_rate)
    return FALSE;
  if (waveform->coding == TVP_CODING_VITC)
    return tvp_slice_vitc (trace, sliced);
  if (sliced->service == TVP_SERVICE_CGMS_525)
    return tvp_slice_cgms (trace, sliced);
  return slice_with_zvbi (self, trace, sliced);
}
