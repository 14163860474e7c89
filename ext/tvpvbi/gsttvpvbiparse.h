/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "chip/settings.h"
#include "gsttvpvbigather.h"
#include "gsttvpvbipad.h"
#include "gsttvpvbipayloads.h"
#include "gsttvpvbiscreen.h"
#include "gsttvpvbisignals.h"

#define GST_TYPE_TVP_VBI_PARSE (gst_tvp_vbi_parse_get_type ())
G_DECLARE_FINAL_TYPE (
    GstTvpVbiParse, gst_tvp_vbi_parse, GST, TVP_VBI_PARSE, GstElement)

GST_ELEMENT_REGISTER_DECLARE (tvpvbiparse);

typedef enum
{
  PAD_CAPTIONS,
  PAD_SUBTITLES,
  PAD_TELETEXT,
  PAD_T42,
  PAD_PACKETS,
  N_PADS,
} PadKind;

#define N_TEXT_PADS (PAD_SUBTITLES + 1)

typedef struct
{
  GstTvpCaptionFormat caption_format;
  gint pages[N_TEXT_PADS];
  GstTvpTextTiming text_timing;
  gboolean apply_aspect;
} Options;

struct _GstTvpVbiParse
{
  GstElement parent;

  GstPad *sinkpad, *srcpad;

  /* Under the object lock */
  Options options;
  TvpSettings *settings;
  gboolean settings_changed;
  GstTvpVbiPad *pads[N_PADS];
  GstTvpSignalState state;
  GstTvpGatherStats stats;
  guint64 frames;
  guint32 seek_seqnum;

  /* The streaming thread's */
  GstCaps *caps;
  GstVideoInfo info;
  gboolean readable; /* the picture is in system memory */
  gboolean widened; /* the source pad's caps have the anamorphic pixel aspect */
  TvpLinePlan plan;
  GstTvpGatherStats counts;
  GstTvpGather *gather;
  GstTvpSignals *signals;
  GstTvpCaptions captions;
  GstTvpScreen *screens[N_TEXT_PADS];
};

/* gsttvpvbiproperties.c */
void gst_tvp_vbi_parse_install_properties (GObjectClass *object_class);
void gst_tvp_vbi_parse_init_properties (GstTvpVbiParse *self);
