/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpcontrol.h"

#include <string.h>

#include "chip/slicer.h"
#include "gsttvpv4l2control.h"
#include "vbi/packet.h"

#define STATUS_INTERVAL (100 * G_TIME_SPAN_MILLISECOND)

/* Twice a field, so that data is read before its frame is over */
#define VBI_INTERVAL (8 * G_TIME_SPAN_MILLISECOND)

/* After a change of input, the chip's status and its video are stale for some
 * fields. The datasheets give no time. */
#define SWITCH_TIME (150 * G_TIME_SPAN_MILLISECOND)

/* Some seconds of teletext, for when nothing takes it */
#define MAX_PACKETS 1024

typedef struct
{
  gint64 time;
  gsize size;
  guint8 bytes[];
} Packet;

struct _GstTvpControl
{
  GstElement *element; /* only the thread uses it */
  const TvpChip *chip;
  gchar *model, *device;
  gboolean reads_vbi, instant;
  GThread *thread;

  GMutex bus_lock; /* before @lock */
  TvpDecoder *decoder;

  GMutex lock;
  GCond cond;
  gboolean stopping;
  TvpSettings *settings; /* without actions */
  TvpSettings *changes; /* since the thread last looked, with actions */
  gboolean changed;
  TvpSettings *programmed;
  guint64 syncs_asked, syncs_done;
  gint64 switch_end; /* G_MAXINT64 until the input has been written */
  GstTvpControlState state;
  GQueue packets;
};

static void
clear (gpointer data)
{
  GstTvpControl *self = data;

  g_clear_pointer (&self->decoder, tvp_decoder_free);
  tvp_settings_free (self->settings);
  tvp_settings_free (self->changes);
  tvp_settings_free (self->programmed);
  g_queue_clear_full (&self->packets, g_free);
  g_free (self->model);
  g_free (self->device);
  g_mutex_clear (&self->bus_lock);
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->cond);
}

GstTvpControl *
gst_tvp_control_ref (GstTvpControl *self)
{
  return g_atomic_rc_box_acquire (self);
}

void
gst_tvp_control_unref (GstTvpControl *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

static gboolean
is_action (const TvpChip *chip, const gchar *name)
{
  return chip && (tvp_chip_field (chip, name)->flags & TVP_FIELD_ACTION);
}

/* With the bus lock */
static void
publish_programmed (GstTvpControl *self)
{
  TvpSettings *programmed = tvp_settings_new ();
  const TvpRegisterField *field;

  for (guint i = 0; self->chip && (field = tvp_chip_nth_field (self->chip, i));
       i++) {
    g_autofree gchar *text = tvp_chip_field_is_read_only (self->chip, field)
        ? NULL
        : tvp_decoder_get_programmed (self->decoder, field->name);

    tvp_settings_set (programmed, field->name, text);
  }

  g_mutex_lock (&self->lock);
  tvp_settings_free (self->programmed);
  self->programmed = programmed;
  self->state.generation++;
  g_mutex_unlock (&self->lock);
}

static gboolean
write_changes (GstTvpControl *self, const TvpSettings *settings,
    const TvpSettings *changes, GError **error)
{
  gboolean done;

  if (!self->chip)
    return gst_tvp_v4l2_apply (self->device, changes, error);

  done = tvp_decoder_apply (self->decoder, settings, error);
  for (guint i = 0; done && i < changes->values->len; i++) {
    const TvpSetting *change = tvp_settings_nth (changes, i);

    if (is_action (self->chip, change->name))
      done = tvp_decoder_set (self->decoder, change->name, change->text, error);
  }
  return done;
}

/* Returns whether there was anything to write. With the bus lock. */
static gboolean
apply_changes (GstTvpControl *self, GError **error)
{
  g_autoptr (TvpSettings) settings = NULL;
  g_autoptr (TvpSettings) changes = NULL;

  g_mutex_lock (&self->lock);
  if (self->changed) {
    settings = tvp_settings_copy (self->settings);
    changes = self->changes;
    self->changes = tvp_settings_new ();
    self->changed = FALSE;
  }
  g_mutex_unlock (&self->lock);
  if (!changes)
    return FALSE;

  write_changes (self, settings, changes, error);
  publish_programmed (self);

  g_mutex_lock (&self->lock);
  if (self->switch_end == G_MAXINT64 &&
      !tvp_settings_get (self->changes, "input"))
    self->switch_end =
        g_get_monotonic_time () + (self->instant ? 0 : SWITCH_TIME);
  g_mutex_unlock (&self->lock);
  return TRUE;
}

static gboolean
read_vbi (GstTvpControl *self, GError **error)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  gint64 now = g_get_monotonic_time ();
  gboolean overflowed = FALSE;
  gboolean done =
      self->chip->read_vbi (self->decoder, bytes, &overflowed, error);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  gsize size;

  self->state.fifo_overflows += overflowed;
  for (gsize at = 0; at < bytes->len &&
       (size = tvp_anc_size (bytes->data + at, bytes->len - at));
       at += size) {
    Packet *packet = g_malloc (sizeof *packet + size);

    packet->time = now;
    packet->size = size;
    memcpy (packet->bytes, bytes->data + at, size);
    g_queue_push_tail (&self->packets, packet);
    if (self->packets.length > MAX_PACKETS)
      g_free (g_queue_pop_head (&self->packets));
  }
  return done;
}

static gboolean
status_differs (const TvpStatus *a, const TvpStatus *b)
{
  return a->signal != b->signal || a->color_lock != b->color_lock ||
      a->tape != b->tape || g_strcmp0 (a->standard, b->standard) != 0 ||
      g_strcmp0 (a->copy_protection, b->copy_protection) != 0;
}

static void
post_status (GstTvpControl *self, const TvpStatus *status)
{
  /* clang-format off */
  GstStructure *structure = gst_structure_new ("tvp-status",
      "locked", G_TYPE_BOOLEAN, status->signal,
      "color-locked", G_TYPE_BOOLEAN, status->color_lock,
      "standard", G_TYPE_STRING, status->standard,
      "tape", G_TYPE_BOOLEAN, status->tape,
      "copy-protection", G_TYPE_STRING, status->copy_protection, NULL);
  /* clang-format on */

  gst_element_post_message (self->element,
      gst_message_new_element (GST_OBJECT (self->element), structure));
}

static gboolean
poll_status (GstTvpControl *self, TvpStatus *status, GError **error)
{
  if (self->chip)
    return tvp_decoder_poll (self->decoder, status, error);
  return gst_tvp_v4l2_read_status (self->device, status, error);
}

/* Messages are posted without a lock: their handlers may read properties. */
static void
report (GstTvpControl *self, const TvpStatus *status, const GError *error,
    guint64 retries)
{
  gboolean is_bus_error = error && error->code != TVP_ERROR_VALUE;
  gboolean stopping;
  GstTvpControlState old;

  g_mutex_lock (&self->lock);
  stopping = self->stopping;
  old = self->state;
  self->state.bus_retries = retries;
  self->state.bus_errors += is_bus_error;
  if (is_bus_error || status)
    self->state.known = !is_bus_error;
  if (status) {
    self->state.status = *status;
    self->state.resets += status->was_reset;
  }
  g_mutex_unlock (&self->lock);

  if (stopping)
    return;

  /* A V4L2 node that has gone is for the capture to report. */
  if (error && !is_bus_error)
    GST_ELEMENT_WARNING (
        self->element, RESOURCE, SETTINGS, ("%s.", error->message), (NULL));
  else if (error && old.known &&
      (self->chip || error->code != TVP_ERROR_NOT_FOUND))
    GST_ELEMENT_WARNING (self->element, RESOURCE, WRITE,
        ("%s. Video goes on meanwhile.", error->message), (NULL));

  if (status && status->was_reset)
    GST_ELEMENT_WARNING (self->element, RESOURCE, SETTINGS,
        ("The %s had lost its settings, and was programmed again; check its "
         "supply.",
            self->model),
        (NULL));
  if (status && status_differs (status, &old.status))
    post_status (self, status);
}

static void
run_cycle (GstTvpControl *self, gboolean status_due)
{
  g_autoptr (GError) error = NULL;
  gboolean polled = FALSE;
  TvpStatus status;
  guint64 retries;

  g_mutex_lock (&self->bus_lock);
  status_due |= apply_changes (self, &error);
  if (!error && self->reads_vbi)
    read_vbi (self, &error);
  if (!error && status_due)
    polled = poll_status (self, &status, &error);
  retries = self->decoder ? self->decoder->bus->retries : 0;
  g_mutex_unlock (&self->bus_lock);

  report (self, polled ? &status : NULL, error, retries);
}

static gpointer
run (gpointer data)
{
  GstTvpControl *self = data;
  gint64 next_status = g_get_monotonic_time () + STATUS_INTERVAL;

  g_mutex_lock (&self->lock);
  while (!self->stopping) {
    gint64 now = g_get_monotonic_time ();
    gboolean hurry = self->reads_vbi && self->state.known && !self->instant;
    gint64 wake = hurry ? MIN (next_status, now + VBI_INTERVAL) : next_status;
    guint64 asked;

    while (!self->stopping && !self->changed &&
        self->syncs_done == self->syncs_asked &&
        g_cond_wait_until (&self->cond, &self->lock, wake))
      continue;
    if (self->stopping)
      break;

    asked = self->syncs_asked;
    now = g_get_monotonic_time ();
    if (now >= next_status || asked != self->syncs_done)
      next_status = now + STATUS_INTERVAL;
    g_mutex_unlock (&self->lock);

    run_cycle (self, next_status == now + STATUS_INTERVAL);

    g_mutex_lock (&self->lock);
    self->syncs_done = asked;
    g_cond_broadcast (&self->cond);
  }
  g_mutex_unlock (&self->lock);
  return NULL;
}

GstTvpControl *
gst_tvp_control_start (GstElement *element, TvpDecoder *decoder,
    const gchar *device, const TvpSettings *settings, gboolean instant,
    GError **error)
{
  g_autoptr (GstTvpControl) self = g_atomic_rc_box_new0 (GstTvpControl);
  TvpStatus status;

  g_mutex_init (&self->bus_lock);
  g_mutex_init (&self->lock);
  g_cond_init (&self->cond);
  self->element = element;
  self->decoder = decoder;
  self->chip = decoder ? decoder->chip : NULL;
  self->model = g_strdup (decoder ? decoder->model : NULL);
  self->device = g_strdup (device);
  self->instant = instant;
  self->settings = tvp_settings_copy (settings);
  self->changes = tvp_settings_new ();
  self->programmed = tvp_settings_new ();

  if (!(decoder ? tvp_decoder_start (decoder, settings, error)
                : gst_tvp_v4l2_apply (device, settings, error)) ||
      !poll_status (self, &status, error))
    return NULL;

  for (guint i = 0; i < settings->values->len; i++) {
    if (is_action (self->chip, tvp_settings_nth (settings, i)->name))
      tvp_settings_set (
          self->settings, tvp_settings_nth (settings, i)->name, NULL);
  }
  self->reads_vbi = decoder && self->chip->read_vbi &&
      tvp_slicer_mode (self->chip, settings) == TVP_VBI_I2C;
  publish_programmed (self);
  report (self, &status, NULL, 0);
  self->thread = g_thread_new ("tvpsrc-control", run, self);
  return g_steal_pointer (&self);
}

void
gst_tvp_control_stop (GstTvpControl *self)
{
  g_mutex_lock (&self->lock);
  self->stopping = TRUE;
  g_cond_broadcast (&self->cond);
  g_mutex_unlock (&self->lock);

  if (self->decoder)
    tvp_bus_cancel (self->decoder->bus);
  g_thread_join (self->thread);
}

const TvpChip *
gst_tvp_control_chip (GstTvpControl *self)
{
  return self->chip;
}

const gchar *
gst_tvp_control_model (GstTvpControl *self)
{
  return self->model;
}

static gboolean
check_change (
    GstTvpControl *self, const gchar *name, const gchar *text, GError **error)
{
  g_autoptr (TvpSettings) trial = NULL;
  const TvpRegisterField *field;

  if (!self->chip) {
    if (!gst_tvp_v4l2_covers (name))
      g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
          "%s cannot be set through V4L2, which covers only input, standard "
          "and the four "
          "picture controls",
          name);
    return gst_tvp_v4l2_covers (name);
  }

  if (text && !tvp_chip_check (self->chip, name, text, NULL, error))
    return FALSE;
  field = tvp_chip_field (self->chip, name);
  if (field && (field->flags & TVP_FIELD_AT_START)) {
    g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
        "%s cannot change while the %s runs; set it in the READY state", name,
        self->chip->title);
    return FALSE;
  }

  trial = tvp_settings_copy (self->settings);
  tvp_settings_set (trial, name, text);
  return !self->chip->check || self->chip->check (trial, error);
}

gboolean
gst_tvp_control_set (
    GstTvpControl *self, const gchar *name, const gchar *text, GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  const gchar *old = tvp_settings_get (self->settings, name);

  /* A control source sets its value for every buffer. */
  if (g_strcmp0 (old, text) == 0)
    return TRUE;
  if (!check_change (self, name, text, error))
    return FALSE;

  if (g_str_equal (name, "input") &&
      g_strcmp0 (old ? old : tvp_settings_get (self->programmed, name), text) !=
          0)
    self->switch_end = G_MAXINT64;
  if (!text || !is_action (self->chip, name))
    tvp_settings_set (self->settings, name, text);
  tvp_settings_set (self->changes, name, text);
  self->changed = TRUE;
  g_cond_broadcast (&self->cond);
  return TRUE;
}

gchar *
gst_tvp_control_get (GstTvpControl *self, const gchar *name)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  return g_strdup (
      tvp_settings_get (self->chip ? self->programmed : self->settings, name));
}

gchar *
gst_tvp_control_read (GstTvpControl *self, const gchar *name)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->bus_lock);

  return self->chip ? tvp_decoder_get (self->decoder, name, NULL)
                    : gst_tvp_v4l2_get (self->device, name);
}

void
gst_tvp_control_refresh (GstTvpControl *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  if (!self->chip) {
    tvp_settings_merge (self->changes, self->settings);
    self->changed = TRUE;
    g_cond_broadcast (&self->cond);
  }
}

void
gst_tvp_control_sync (GstTvpControl *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  guint64 ticket = ++self->syncs_asked;

  g_cond_broadcast (&self->cond);
  while (self->syncs_done < ticket && !self->stopping)
    g_cond_wait (&self->cond, &self->lock);
}

GstTvpControlState
gst_tvp_control_state (GstTvpControl *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  self->state.switching = self->state.known && !self->instant &&
      g_get_monotonic_time () < self->switch_end;
  return self->state;
}

GBytes *
gst_tvp_control_take_vbi (GstTvpControl *self, const gint64 before[2])
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  GByteArray *bytes = NULL;
  const Packet *packet;

  /* Once one packet is of the next frame, so are all after it. */
  while ((packet = g_queue_peek_head (&self->packets)) &&
      packet->time <
          before[(packet->bytes[TVP_ANC_DID] & TVP_ANC_DID_FIELD_2) != 0]) {
    bytes = g_byte_array_append (
        bytes ? bytes : g_byte_array_new (), packet->bytes, packet->size);
    g_free (g_queue_pop_head (&self->packets));
  }
  return bytes ? g_byte_array_free_to_bytes (bytes) : NULL;
}
