/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvpdemux, and what its three files share: gsttvpdemux.c has the element and
 * its pads, gsttvpstream.c the path from bytes to pictures, gsttvpseek.c pull
 * mode, seeking and duration. */

#pragma once

#include "bt656/index.h"
#include "bt656/parser.h"
#include "bt656/timeline.h"
#include "bt656/twoports.h"
#include "gsttvppresenter.h"
#include "gsttvpstripped.h"

#define GST_TVP_BT656_CAPS "video/x-bt656"

#define GST_TYPE_TVP_DEMUX (gst_tvp_demux_get_type ())
G_DECLARE_FINAL_TYPE (GstTvpDemux, gst_tvp_demux, GST, TVP_DEMUX, GstElement)

GST_ELEMENT_REGISTER_DECLARE (tvpdemux);

GST_DEBUG_CATEGORY_EXTERN (gst_tvp_demux_debug);

/* One BT.656 stream. A multiplexed input has two. */
typedef struct
{
  TvpMarks *marks; /* NULL unless scaled and unscaled video are mixed */
  TvpTwoPorts two_ports;
  TvpParser *parser;
  TvpTimeline *timeline;
} GstTvpLane;

typedef enum
{
  GST_TVP_PLACE_IN_ORDER, /* the stream is read without a break */
  GST_TVP_PLACE_UNKNOWN, /* it was entered anywhere, and no frame has come yet
                          */
  GST_TVP_PLACE_ESTIMATED, /* and that was beyond the index, out of step with it
                            */
} GstTvpPlace;

typedef struct
{
  TvpFramerStats framer;
  guint64 frames, corrupted_frames, concealed_lines;
} GstTvpDemuxStats;

struct _GstTvpDemux
{
  GstElement parent;

  GstPad *sinkpad, *srcpad;
  GstTvpOutput *output;

  /* Under the object lock */
  TvpSettings *properties;
  gboolean properties_changed;
  gboolean qos;
  GstTvpDemuxStats stats;
  GstClockTime latency;
  TvpIndex *index; /* of an input in bytes; NULL for one in time */
  GstPad *scaled_pad; /* its GstTvpOutput is its element-private data */
  GstSegment seek_segment; /* of a seek that went upstream in bytes */
  guint32 seek_seqnum;

  /* The streaming thread's */
  GstCaps *caps;
  GstTvpStripped *stripped;
  GstTvpDescription description;
  GstTvpPresenter presenter;
  TvpFramerStats framer_stats;
  GstTvpLane lanes[2];
  guint n_lanes; /* 0 until the next bytes come */
  gint64 offset; /* of the next byte */
  GstSegment segment;
  GstTvpPlace place;
  gboolean accurate; /* the last seek wants true times, however long it takes */
  GstClockTime next_time;
  TvpFormat format; /* of the last frame */
  guint64 bytes_without_frame;
  GByteArray *sample; /* the input's start, until a frame comes */
  gboolean warned;
  GstBufferPool *input_pool; /* only compared */
  gboolean input_pool_is_small;
  gboolean needs_stream_start, needs_segment; /* in pull mode */
};

/* Returned by the stream when gst_tvp_seek_place() has moved the offset. */
#define GST_TVP_FLOW_MOVED GST_FLOW_CUSTOM_SUCCESS_1

/* gsttvpdemux.c */
gboolean gst_tvp_demux_push_event (GstTvpDemux *self, GstEvent *event);
void gst_tvp_demux_set_latency (GstTvpDemux *self, GstClockTime latency);
GstPad *gst_tvp_demux_get_scaled_pad (GstTvpDemux *self);

/* For a stream with one picture, lest a sink on that pad wait for ever. */
void gst_tvp_demux_end_scaled_pad (GstTvpDemux *self);

/* gsttvpstream.c */
void gst_tvp_stream_start (GstTvpDemux *self);
void gst_tvp_stream_stop (GstTvpDemux *self);
GstFlowReturn gst_tvp_stream_push (GstTvpDemux *self, GstBuffer *buffer);
GstFlowReturn gst_tvp_stream_drain (GstTvpDemux *self);
void gst_tvp_stream_flush (GstTvpDemux *self);

/* Posts an error and returns FALSE if the whole input gave no frame. */
gboolean gst_tvp_stream_check_end (GstTvpDemux *self);

/* gsttvpseek.c */
gboolean gst_tvp_seek_activate (GstPad *pad, GstObject *parent);
gboolean gst_tvp_seek_activate_mode (
    GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active);
gboolean gst_tvp_seek (GstTvpDemux *self, GstEvent *event);
gboolean gst_tvp_seek_query (GstTvpDemux *self, GstQuery *query);

/* Makes the segment in time for an input segment in bytes. */
GstEvent *gst_tvp_seek_convert_segment (GstTvpDemux *self, GstEvent *event);

/* For the first frame after a jump: sets next_time to its time. Returns FALSE
 * if the stream must be read from further back instead. */
gboolean gst_tvp_seek_place (GstTvpDemux *self, const TvpFrame *frame);
