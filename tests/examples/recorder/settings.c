/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "settings.h"

#include "report.h"

static gboolean
parse_value (GParamSpec *pspec, const gchar *text, GValue *value)
{
  g_value_init (value, pspec->value_type);
  if (G_VALUE_HOLDS_STRING (value)) {
    g_value_set_string (value, text);
    return TRUE;
  }
  return *text && gst_value_deserialize (value, text) &&
      !g_param_value_validate (pspec, value);
}

static gboolean
apply_one (
    GstElement *element, const gchar *word, gboolean running, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (word, "=", 2);
  g_auto (GValue) value = G_VALUE_INIT;
  GParamSpec *pspec;

  if (g_strv_length (parts) != 2) {
    g_set_error (error, RECORDER_ERROR, 0,
        "\"%s\" is not PROPERTY=VALUE, as in device=sim:pal", word);
    return FALSE;
  }

  pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (element), parts[0]);
  if (!pspec || !(pspec->flags & G_PARAM_WRITABLE) ||
      pspec->owner_type == GST_TYPE_OBJECT) {
    g_set_error (error, RECORDER_ERROR, 0,
        "There is no property \"%s\" to set; see gst-inspect-1.0 tvpsrc",
        parts[0]);
    return FALSE;
  }
  if (running && !(pspec->flags & GST_PARAM_MUTABLE_PLAYING)) {
    g_set_error (error, RECORDER_ERROR, 0,
        "%s cannot change while recording; give it on the command line",
        pspec->name);
    return FALSE;
  }
  if (!parse_value (pspec, parts[1], &value)) {
    g_set_error (error, RECORDER_ERROR, 0,
        "%s cannot be \"%s\"; see gst-inspect-1.0 tvpsrc", pspec->name,
        parts[1]);
    return FALSE;
  }
  g_object_set_property (G_OBJECT (element), pspec->name, &value);
  return TRUE;
}

gboolean
settings_apply (
    GstElement *element, const gchar *text, gboolean running, GError **error)
{
  g_auto (GStrv) words = NULL;

  if (!g_shell_parse_argv (text, NULL, &words, error))
    return FALSE;
  for (gchar **word = words; *word; word++) {
    if (!apply_one (element, *word, running, error))
      return FALSE;
  }
  return TRUE;
}
