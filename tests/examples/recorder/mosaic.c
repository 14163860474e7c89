/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mosaic.h"

#include "report.h"

#include <gst/video/video.h>

#define TILE_WIDTH 320
#define TILE_HEIGHT 240
#define WINDOW_RATE 10 /* frames a second */
#define FILE_RATE 1

/* The test source gives the pace and the background; a probe draws on it. */
#define CANVAS \
  "videotestsrc name=canvas is-live=true pattern=blue ! " \
  "video/x-raw,format=I420,colorimetry=bt601,width=%u,height=%u,framerate=%d/" \
  "1"
#define TO_WINDOW "videoconvert ! videoscale ! autovideosink sync=false"
#define TO_FILE \
  "videoconvert ! video/x-raw,format=RGB ! jpegenc ! " \
  "fakesink name=sink signal-handoffs=true"

typedef struct
{
  GstCaps *caps; /* what the scaler was made for */
  GstVideoInfo info;
  GstVideoConverter *scaler;
} Tile;

struct Mosaic
{
  GPtrArray *channels;
  guint columns;
  gchar *path;
  GstElement *pipeline;

  /* The streaming thread's */
  Tile tiles[MAX_CHANNELS];
  gboolean save_failed;
};

static void
clear_tile (Tile *tile)
{
  gst_clear_caps (&tile->caps);
  g_clear_pointer (&tile->scaler, gst_video_converter_free);
}

static void
prepare_tile (
    Mosaic *self, guint index, GstCaps *caps, const GstVideoInfo *canvas)
{
  Tile *tile = &self->tiles[index];

  clear_tile (tile);
  tile->caps = gst_caps_ref (caps);
  gst_video_info_from_caps (&tile->info, caps);

  /* The converter changes neither of these; shrinking blends the fields. */
  tile->info.interlace_mode = canvas->interlace_mode;
  tile->info.fps_n = canvas->fps_n;
  tile->info.fps_d = canvas->fps_d;

  /* clang-format off */
  tile->scaler = gst_video_converter_new (&tile->info, canvas, gst_structure_new ("tile",
      GST_VIDEO_CONVERTER_OPT_DEST_X, G_TYPE_INT, index % self->columns * TILE_WIDTH,
      GST_VIDEO_CONVERTER_OPT_DEST_Y, G_TYPE_INT, index / self->columns * TILE_HEIGHT,
      GST_VIDEO_CONVERTER_OPT_DEST_WIDTH, G_TYPE_INT, TILE_WIDTH,
      GST_VIDEO_CONVERTER_OPT_DEST_HEIGHT, G_TYPE_INT, TILE_HEIGHT,
      GST_VIDEO_CONVERTER_OPT_FILL_BORDER, G_TYPE_BOOLEAN, FALSE, NULL));
  /* clang-format on */
}

static void
draw_tile (Mosaic *self, guint index, GstVideoFrame *canvas)
{
  g_autoptr (GstSample) picture =
      channel_get_picture (self->channels->pdata[index]);
  Tile *tile = &self->tiles[index];
  GstVideoFrame frame;

  if (!picture)
    return;
  if (gst_sample_get_caps (picture) != tile->caps)
    prepare_tile (self, index, gst_sample_get_caps (picture), &canvas->info);
  if (gst_video_frame_map (
          &frame, &tile->info, gst_sample_get_buffer (picture), GST_MAP_READ)) {
    gst_video_converter_frame (tile->scaler, &frame, canvas);
    gst_video_frame_unmap (&frame);
  }
}

static GstPadProbeReturn
draw (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  Mosaic *self = data;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoFrame canvas;
  GstVideoInfo info;

  probe->data = gst_buffer_make_writable (probe->data);
  if (gst_video_info_from_caps (&info, caps) &&
      gst_video_frame_map (&canvas, &info, probe->data, GST_MAP_READWRITE)) {
    for (guint i = 0; i < self->channels->len; i++)
      draw_tile (self, i, &canvas);
    gst_video_frame_unmap (&canvas);
  }
  return GST_PAD_PROBE_OK;
}

static void
save (GstElement *sink, GstBuffer *jpeg, GstPad *pad, Mosaic *self)
{
  g_autoptr (GError) error = NULL;
  GstMapInfo map;

  if (!gst_buffer_map (jpeg, &map, GST_MAP_READ))
    return;
  if (!g_file_set_contents_full (self->path, (const gchar *) map.data, map.size,
          G_FILE_SET_CONTENTS_CONSISTENT, 0666, &error) &&
      !self->save_failed)
    report_problem ("preview: %s", error->message);
  self->save_failed = error != NULL;
  gst_buffer_unmap (jpeg, &map);
}

/* Closing the window is an error of the sink's, and ends only the preview. */
static gboolean
handle_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Mosaic *self = data;
  GstMessageType type = GST_MESSAGE_TYPE (message);

  if (type == GST_MESSAGE_ERROR || type == GST_MESSAGE_WARNING) {
    g_autoptr (GError) error = report_parse_message (message);

    report_problem ("preview: %s", error->message);
  }
  if (type == GST_MESSAGE_ERROR)
    gst_element_set_state (self->pipeline, GST_STATE_NULL);
  return G_SOURCE_CONTINUE;
}

Mosaic *
mosaic_new (GPtrArray *channels, const gchar *path, GError **error)
{
  g_autoptr (GstElement) canvas = NULL, sink = NULL;
  g_autofree gchar *description = NULL;
  g_autoptr (GstPad) pad = NULL;
  GstElement *pipeline;
  guint columns = 1;
  Mosaic *self;

  while (columns * columns < channels->len)
    columns++;
  description = g_strdup_printf (CANVAS " ! %s", columns * TILE_WIDTH,
      (channels->len + columns - 1) / columns * TILE_HEIGHT,
      path ? FILE_RATE : WINDOW_RATE, path ? TO_FILE : TO_WINDOW);
  pipeline = gst_parse_launch_full (
      description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  if (!pipeline)
    return NULL;

  self = g_new (Mosaic, 1);
  *self = (Mosaic){ channels, columns, g_strdup (path), pipeline };
  canvas = gst_bin_get_by_name (GST_BIN (pipeline), "canvas");
  pad = gst_element_get_static_pad (canvas, "src");
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, draw, self, NULL);
  if (path) {
    sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
    g_signal_connect (sink, "handoff", G_CALLBACK (save), self);
  }
  gst_bus_add_watch (GST_ELEMENT_BUS (pipeline), handle_message, self);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  return self;
}

void
mosaic_free (Mosaic *self)
{
  gst_element_set_state (self->pipeline, GST_STATE_NULL);
  gst_bus_remove_watch (GST_ELEMENT_BUS (self->pipeline));
  gst_object_unref (self->pipeline);
  for (guint i = 0; i < MAX_CHANNELS; i++)
    clear_tile (&self->tiles[i]);
  g_free (self->path);
  g_free (self);
}
