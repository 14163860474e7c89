/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From tvpsrc's properties to a programmed chip and an open capture device. */

#include "gsttvpsrc.h"

#include <glib/gstdio.h>
#include <string.h>

#include "chip/regfile.h"
#include "gsttvpproperties.h"
#include "gsttvpv4l2.h"
#include "gsttvpv4l2control.h"

#define GST_CAT_DEFAULT gst_tvp_src_debug

void
gst_tvp_board_clear (GstTvpBoard *board)
{
  gchar **strings[] = { &board->device, &board->vbi_device, &board->i2c_device,
    &board->i2c_trace, &board->register_file, &board->reset_gpio,
    &board->power_down_gpio, &board->sim_signal };

  for (guint i = 0; i < G_N_ELEMENTS (strings); i++)
    g_clear_pointer (strings[i], g_free);
}

static gchar *
copy_unless_empty (const gchar *text)
{
  return text && *text ? g_strdup (text) : NULL;
}

static GstTvpBoard
copy_board (const GstTvpBoard *board)
{
  GstTvpBoard copy = *board;

  copy.device = g_strdup (board->device ? board->device : "");
  copy.vbi_device = copy_unless_empty (board->vbi_device);
  copy.i2c_device = copy_unless_empty (board->i2c_device);
  copy.i2c_trace = copy_unless_empty (board->i2c_trace);
  copy.register_file = copy_unless_empty (board->register_file);
  copy.reset_gpio = copy_unless_empty (board->reset_gpio);
  copy.power_down_gpio = copy_unless_empty (board->power_down_gpio);
  copy.sim_signal = copy_unless_empty (board->sim_signal);
  return copy;
}

static const gchar *
chip_name (const GstTvpBoard *board)
{
  return board->chip ? tvp_chips[board->chip - 1]->name : NULL;
}

static gboolean
open_simulator (GstTvpSrc *self, GError **error)
{
  const GstTvpBoard *board = &self->active;
  guint address = tvp_bus_normalize_address (board->i2c_address);
  TvpSim *sim;

  if (!g_str_has_prefix (board->device, TVP_SIM_PREFIX))
    return TRUE;

  /* It can be strapped to any address that a real one can. */
  sim = tvp_sim_new (chip_name (board),
      CLAMP (address, TVP_DEFAULT_ADDRESS, TVP_LAST_ADDRESS), board->channel,
      board->device + strlen (TVP_SIM_PREFIX), error);
  GST_OBJECT_LOCK (self);
  self->sim = sim;
  GST_OBJECT_UNLOCK (self);
  return sim &&
      (!board->sim_signal ||
          tvp_sim_set_signal (sim, board->sim_signal, error));
}

/* Leaves *decoder NULL if there is no chip for us to program. */
static gboolean
open_decoder (GstTvpSrc *self, TvpDecoder **decoder, GError **error)
{
  const GstTvpBoard *board = &self->active;
  g_autoptr (GError) failure = NULL;
  g_autoptr (TvpBus) bus = NULL;

  if (self->sim)
    bus = tvp_sim_open_bus (self->sim, board->i2c_address);
  else if (board->i2c_device)
    bus = tvp_bus_open_i2c (board->i2c_device, board->i2c_address, &failure);

  /* Nothing is written behind a kernel driver, not even to its pins. */
  if (failure && failure->code == TVP_ERROR_BUSY &&
      gst_tvp_v4l2_is_node (board->device)) {
    GST_ELEMENT_INFO (self, RESOURCE, SETTINGS,
        ("A kernel driver owns the chip, so it is controlled through V4L2."),
        ("%s", failure->message));
    return TRUE;
  }
  if (failure) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }

  if (!self->sim &&
      !tvp_pins_start (&self->pins, board->reset_gpio, board->power_down_gpio,
          g_strcmp0 (chip_name (board), "tvp5160") == 0, error))
    return FALSE;
  if (!bus)
    return TRUE;
  if (board->i2c_trace && !tvp_bus_trace (bus, board->i2c_trace, error))
    return FALSE;
  *decoder = tvp_decoder_open (
      g_steal_pointer (&bus), chip_name (board), board->channel, error);
  return *decoder != NULL;
}

gboolean
gst_tvp_src_check_stream (
    const gchar *name, const gchar *text, gboolean is_raw, GError **error)
{
  if (is_raw || !text || !g_str_equal (name, "output-format") ||
      !strstr (text, "discrete"))
    return TRUE;
  g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
      "output-format=%s puts the syncs on pins of their own, but the capture "
      "device delivers "
      "only the data bytes, in which no line could be found; use "
      "output-format=bt656",
      text);
  return FALSE;
}

/* Whether the device will give video rather than bytes. The chip is programmed
 * before the device is opened, since a bridge may need its clock to start. */
static gboolean
expects_raw (const GstTvpBoard *board)
{
  GstTvpV4l2Format format;
  guint32 capabilities;
  gboolean raw = TRUE;
  gint fd;

  if (board->stream_type != GST_TVP_STREAM_AUTO ||
      !gst_tvp_v4l2_is_node (board->device))
    return board->stream_type == GST_TVP_STREAM_RAW;

  fd = gst_tvp_v4l2_open (
      board->device, G_MAXUINT32, "V4L2", &capabilities, NULL);
  if (fd >= 0) {
    raw = gst_tvp_v4l2_get_format (fd, capabilities, &format) != 0 ||
        !gst_tvp_v4l2_is_raster (&format);
    g_close (fd, NULL);
  }
  return raw;
}

/* Properties win over the register file, and that over what the board
 * suggests. */
static TvpSettings *
gather_settings (GstTvpSrc *self, const TvpChip *chip,
    const TvpSettings *properties, GError **error)
{
  g_autoptr (TvpSettings) settings = tvp_settings_new ();
  const GstTvpBoard *board = &self->active;
  gboolean raw = expects_raw (board);

  if (raw && chip->read_vbi)
    tvp_settings_set (settings, "vbi-mode", board->vbi_device ? "raw" : "i2c");

  if (board->register_file) {
    g_autoptr (TvpSettings) file =
        tvp_register_file_load (chip, board->register_file, error);

    if (!file)
      return NULL;
    tvp_settings_merge (settings, file);
  }
  tvp_settings_merge (settings, properties);

  /* These two describe the board, so the simulated one is built to suit. */
  if (self->sim) {
    tvp_sim_set_square_pixel_clock (self->sim,
        g_strcmp0 (tvp_settings_get (settings, "sampling"), "square-pixel") ==
            0);
    tvp_sim_set_narrow_bus (
        self->sim, g_strcmp0 (tvp_settings_get (settings, "depth"), "10") != 0);
  }
  if (!gst_tvp_src_check_stream ("output-format",
          tvp_settings_get (settings, "output-format"), raw, error))
    return NULL;
  return g_steal_pointer (&settings);
}

static void
warn_of_unused (
    GstTvpSrc *self, const TvpSettings *settings, gboolean through_v4l2)
{
  g_autoptr (GString) names =
      g_string_new (self->active.register_file ? "register-file" : "");

  for (guint i = 0; i < settings->values->len; i++) {
    const gchar *name = tvp_settings_nth (settings, i)->name;

    if (through_v4l2 ? !gst_tvp_v4l2_covers (name)
                     : !gst_tvp_src_describes_stream (name))
      g_string_append_printf (names, "%s%s", names->len ? ", " : "", name);
  }
  if (names->len)
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
        ("Not written to the chip: %s. %s", names->str,
            through_v4l2 ? "V4L2 covers only input, standard and the four "
                           "picture controls; the "
                           "rest needs i2c-device, and no kernel driver bound "
                           "to the chip."
                         : "Set i2c-device to program it."),
        (NULL));
}

static gboolean
start_control (GstTvpSrc *self, const TvpSettings *properties, GError **error)
{
  g_autoptr (TvpDecoder) decoder = NULL;
  g_autoptr (TvpSettings) settings = NULL;
  gboolean through_v4l2;
  GstTvpControl *control;

  if (!open_decoder (self, &decoder, error) ||
      (decoder &&
          !(settings =
                  gather_settings (self, decoder->chip, properties, error))))
    return FALSE;

  through_v4l2 = !decoder && gst_tvp_v4l2_is_node (self->active.device);
  if (!decoder)
    warn_of_unused (self, properties, through_v4l2);
  if (!decoder && !through_v4l2)
    return TRUE;

  control = gst_tvp_control_start (GST_ELEMENT (self),
      g_steal_pointer (&decoder), self->active.device,
      settings ? settings : properties, self->sim != NULL, error);
  GST_OBJECT_LOCK (self);
  self->control = control;
  GST_OBJECT_UNLOCK (self);
  return control != NULL;
}

const gchar *
gst_tvp_src_wanted_standard (GstTvpSrc *self)
{
  g_autofree gchar *chosen = NULL;
  GstTvpControlState state;

  if (!self->control || self->sim)
    return NULL;
  chosen = gst_tvp_control_get (self->control, "standard");
  if (tvp_standard_system (chosen))
    return g_intern_string (chosen);

  state = gst_tvp_control_state (self->control);
  if (state.known && state.status.signal &&
      tvp_standard_system (state.status.standard))
    return g_intern_string (state.status.standard);
  return self->capture_standard;
}

const gchar *
gst_tvp_src_wanted_input (GstTvpSrc *self)
{
  g_autofree gchar *chosen = NULL;

  if (self->control && !gst_tvp_control_chip (self->control))
    chosen = gst_tvp_control_get (self->control, "input");
  return g_intern_string (chosen);
}

gboolean
gst_tvp_src_open_capture (GstTvpSrc *self, GError **error)
{
  gboolean live = gst_base_src_is_live (GST_BASE_SRC (self));
  GstTvpCaptureConfig config = {
    .element = GST_ELEMENT (self),
    .poll = self->poll,
    .device = self->active.device,
    .vbi_device = self->active.vbi_device,
    .sim = self->sim,
    .stream_type = self->active.stream_type,
    .standard = gst_tvp_src_wanted_standard (self),
    .input = gst_tvp_src_wanted_input (self),
    .live = live,
    .wait_for_writer = live && g_atomic_int_get (&self->reconnect),
  };

  self->capture_standard = config.standard;
  self->capture_input = config.input;
  if (!(self->capture = gst_tvp_capture_open (&config, error)))
    return FALSE;

  self->last_data = g_get_monotonic_time ();
  self->discont = TRUE;
  GST_OBJECT_LOCK (self);
  self->max_latency = self->capture->max_latency;
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

/* Starting takes a while on a real bus, and a property may be set meanwhile. */
static void
catch_up (GstTvpSrc *self, const TvpSettings *started_with)
{
  g_autoptr (TvpSettings) now = NULL;

  GST_OBJECT_LOCK (self);
  self->running = TRUE;
  now = tvp_settings_copy (self->settings);
  GST_OBJECT_UNLOCK (self);

  for (guint i = 0; i < now->values->len; i++) {
    const TvpSetting *setting = tvp_settings_nth (now, i);

    if (g_strcmp0 (setting->text,
            tvp_settings_get (started_with, setting->name)) != 0) {
      gst_tvp_src_set_field (self, setting->name, setting->text);
    } else if (gst_tvp_field_lookup (setting->name, NULL)->flags &
        TVP_FIELD_ACTION) {
      GST_OBJECT_LOCK (self);
      tvp_settings_set (self->settings, setting->name, NULL);
      GST_OBJECT_UNLOCK (self);
    }
  }
}

gboolean
gst_tvp_src_start (GstBaseSrc *base)
{
  GstTvpSrc *self = GST_TVP_SRC (base);
  g_autoptr (TvpSettings) properties = NULL;
  g_autoptr (GError) error = NULL;

  GST_OBJECT_LOCK (self);
  self->active = copy_board (&self->board);
  properties = tvp_settings_copy (self->settings);
  self->stats = (GstTvpSrcStats){ 0 };
  GST_OBJECT_UNLOCK (self);

  self->capture_standard = NULL;
  self->position = GST_CLOCK_TIME_NONE;
  self->started = 0;
  self->lost = FALSE;

  if (!open_simulator (self, &error) ||
      !start_control (self, properties, &error) ||
      !gst_tvp_src_open_capture (self, &error)) {
    gst_tvp_src_stop (base);
    gst_tvp_src_post_error (self, error);
    return FALSE;
  }
  gst_tvp_src_update_caps (self);
  catch_up (self, properties);
  return TRUE;
}

gboolean
gst_tvp_src_stop (GstBaseSrc *base)
{
  GstTvpSrc *self = GST_TVP_SRC (base);
  g_autoptr (GstTvpControl) control = NULL;
  g_autoptr (TvpSim) sim = NULL;
  gboolean had_signal;

  GST_OBJECT_LOCK (self);
  control = g_steal_pointer (&self->control);
  sim = g_steal_pointer (&self->sim);
  gst_clear_caps (&self->caps);
  had_signal = self->signal;
  self->running = self->signal = FALSE;
  GST_OBJECT_UNLOCK (self);

  if (control)
    gst_tvp_control_stop (control);
  g_clear_pointer (&self->capture, gst_tvp_capture_close);
  tvp_pins_release (&self->pins);
  gst_clear_buffer (&self->black);
  gst_tvp_board_clear (&self->active);
  if (had_signal)
    g_object_notify (G_OBJECT (self), "signal");
  return TRUE;
}
