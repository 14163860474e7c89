/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpproperties.h"

const TvpRegisterField *
gst_tvp_field_lookup (const gchar *name, const TvpChip **chip)
{
  for (const TvpChip *const *each = tvp_chips; *each; each++) {
    const TvpRegisterField *field = tvp_chip_field (*each, name);

    if (field) {
      if (chip)
        *chip = *each;
      return field;
    }
  }
  return NULL;
}

/* "GstTvpOutputRange" for "output-range" */
static gchar *
make_type_name (const gchar *name)
{
  GString *type_name = g_string_new ("GstTvp");

  for (const gchar *at = name; *at; at++) {
    if (*at != '-')
      g_string_append_c (
          type_name, at == name || at[-1] == '-' ? g_ascii_toupper (*at) : *at);
  }
  return g_string_free (type_name, FALSE);
}

/* Nicks are numbered as they first appear, since codes differ between chips.
 * GFlagsValue is laid out as GEnumValue is. */
static GEnumValue *
collect_values (const gchar *name, gboolean flags)
{
  GArray *values = g_array_new (TRUE, FALSE, sizeof (GEnumValue));

  for (const TvpChip *const *chip = tvp_chips; *chip; chip++) {
    const TvpRegisterField *field = tvp_chip_field (*chip, name);

    for (const TvpChoice *choice = field ? field->choices : NULL;
         choice && choice->nick; choice++) {
      GEnumValue value = { flags ? 1U << values->len : values->len,
        choice->help, choice->nick };
      guint i = 0;

      while (i < values->len &&
          !g_str_equal (
              g_array_index (values, GEnumValue, i).value_nick, choice->nick))
        i++;
      if (i == values->len)
        g_array_append_val (values, value);
    }
  }
  return (GEnumValue *) g_array_free (values, FALSE);
}

/* Another of our plugins may have registered it. GObject runs one class_init at
 * a time, so there is no race. */
static GType
choices_type (const gchar *name, gboolean flags)
{
  g_autofree gchar *type_name = make_type_name (name);
  GType type = g_type_from_name (type_name);

  if (type)
    return type;
  if (flags)
    type = g_flags_register_static (
        type_name, (GFlagsValue *) collect_values (name, TRUE));
  else
    type = g_enum_register_static (type_name, collect_values (name, FALSE));
  gst_type_mark_as_plugin_api (type, 0);
  return type;
}

static gchar *
make_blurb (const TvpRegisterField *first)
{
  GString *blurb = g_string_new (first->help);
  const gchar *separator = " (";

  for (const TvpChip *const *chip = tvp_chips; *chip; chip++) {
    const TvpRegisterField *field = tvp_chip_field (*chip, first->name);
    g_autofree gchar *bits = field ? tvp_field_describe_bits (field) : NULL;

    if (field) {
      g_string_append_printf (
          blurb, "%s%s%s%s", separator, (*chip)->title, *bits ? " " : "", bits);
      separator = "; ";
    }
  }
  g_string_append_c (blurb, ')');
  return g_string_free (blurb, FALSE);
}

static void
union_range (const gchar *name, gint64 *min, gint64 *max)
{
  *min = G_MAXINT64;
  *max = G_MININT64;
  for (const TvpChip *const *chip = tvp_chips; *chip; chip++) {
    const TvpRegisterField *field = tvp_chip_field (*chip, name);
    gint64 low, high;

    if (field) {
      tvp_field_range (field, &low, &high);
      *min = MIN (*min, low);
      *max = MAX (*max, high);
    }
  }
}

static guint
choices_from_text (GType type, const gchar *text)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_value_init (&value, type);
  if (!gst_value_deserialize (&value, text))
    return 0;
  return G_TYPE_IS_ENUM (type) ? (guint) g_value_get_enum (&value)
                               : g_value_get_flags (&value);
}

static GParamFlags
param_flags (const TvpChip *chip, const TvpRegisterField *field)
{
  if (tvp_chip_field_is_read_only (chip, field))
    return G_PARAM_READABLE;
  if (field->flags & TVP_FIELD_AT_START)
    return G_PARAM_READWRITE | GST_PARAM_MUTABLE_READY;
  return (field->flags & TVP_FIELD_ACTION ? G_PARAM_WRITABLE
                                          : G_PARAM_READWRITE) |
      (field->flags & TVP_FIELD_CONTROLLABLE ? GST_PARAM_CONTROLLABLE : 0) |
      GST_PARAM_MUTABLE_PLAYING;
}

GParamSpec *
gst_tvp_field_param_spec (const gchar *name)
{
  const TvpChip *chip = NULL;
  const TvpRegisterField *field = gst_tvp_field_lookup (name, &chip);
  g_autofree gchar *blurb = make_blurb (field);
  g_autofree gchar *fallback = tvp_chip_default (chip, field);
  GParamFlags flags = param_flags (chip, field);
  gint64 min, max, number = 0;
  GType type;

  switch (field->kind) {
    case TVP_KIND_BOOL:
      return g_param_spec_boolean (
          name, name, blurb, g_str_equal (fallback, "true"), flags);
    case TVP_KIND_TEXT:
      return g_param_spec_string (name, name, blurb, field->capture, flags);
    case TVP_KIND_ENUM:
      type = choices_type (name, FALSE);
      return g_param_spec_enum (name, name, blurb, type,
          (gint) choices_from_text (type, fallback), flags);
    case TVP_KIND_FLAGS:
      type = choices_type (name, TRUE);
      return g_param_spec_flags (
          name, name, blurb, type, choices_from_text (type, fallback), flags);
    default:
      union_range (name, &min, &max);
      tvp_parse_number (fallback, &number);
      return g_param_spec_int (name, name, blurb, (gint) min,
          (gint) MIN (max, G_MAXINT), (gint) CLAMP (number, min, max), flags);
  }
}

gchar *
gst_tvp_value_to_text (const GValue *value)
{
  GType type = G_VALUE_TYPE (value);

  if (G_VALUE_HOLDS_STRING (value))
    return g_value_dup_string (value);
  if (G_TYPE_IS_ENUM (type))
    return g_strdup (
        g_enum_get_value (g_type_class_peek (type), g_value_get_enum (value))
            ->value_nick);

  if (G_TYPE_IS_FLAGS (type)) {
    GFlagsClass *flags = g_type_class_peek (type);
    GString *text = g_string_new (NULL);

    for (guint i = 0; i < flags->n_values; i++) {
      if (g_value_get_flags (value) & flags->values[i].value)
        g_string_append_printf (
            text, "%s%s", text->len ? "+" : "", flags->values[i].value_nick);
    }
    return g_string_free (
        text->len ? text : g_string_append (text, "none"), FALSE);
  }
  return gst_value_serialize (value);
}

void
gst_tvp_value_from_text (GValue *value, GParamSpec *pspec, const gchar *text)
{
  GType type = G_VALUE_TYPE (value);
  const GEnumValue *choice;

  g_param_value_set_default (pspec, value);
  if (!text)
    return;

  if (G_VALUE_HOLDS_STRING (value)) {
    g_value_set_string (value, text);
  } else if (G_TYPE_IS_ENUM (type)) {
    if ((choice = g_enum_get_value_by_nick (g_type_class_peek (type), text)))
      g_value_set_enum (value, choice->value);
  } else if (G_TYPE_IS_FLAGS (type)) {
    g_value_set_flags (value, choices_from_text (type, text));
  } else if (!gst_value_deserialize (value, text)) {
    g_param_value_set_default (pspec, value);
  }
}
