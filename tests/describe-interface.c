/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prints what users can depend on, a line for each thing. "./dev test" compares
 * it with interface.txt, from which a released line may never go. */

#include <gst/gst.h>

static gint
compare_names (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (GST_OBJECT_NAME (a), GST_OBJECT_NAME (b));
}

static gint
compare_lines (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (*(const gchar *const *) a, *(const gchar *const *) b);
}

static void
append_values (GString *line, GParamSpec *spec)
{
  if (G_IS_PARAM_SPEC_ENUM (spec)) {
    for (const GEnumValue *value = G_PARAM_SPEC_ENUM (spec)->enum_class->values;
         value->value_nick; value++)
      g_string_append_printf (line, " %s=%d", value->value_nick, value->value);
  } else if (G_IS_PARAM_SPEC_FLAGS (spec)) {
    for (const GFlagsValue *value =
             G_PARAM_SPEC_FLAGS (spec)->flags_class->values;
         value->value_nick; value++)
      g_string_append_printf (line, " %s=%#x", value->value_nick, value->value);
  } else if (G_IS_PARAM_SPEC_INT (spec)) {
    g_string_append_printf (line, " %d..%d", G_PARAM_SPEC_INT (spec)->minimum,
        G_PARAM_SPEC_INT (spec)->maximum);
  } else if (G_IS_PARAM_SPEC_UINT (spec)) {
    g_string_append_printf (line, " %u..%u", G_PARAM_SPEC_UINT (spec)->minimum,
        G_PARAM_SPEC_UINT (spec)->maximum);
  }
}

static gchar *
describe_property (GParamSpec *spec)
{
  const GValue *initial = g_param_spec_get_default_value (spec);
  g_autofree gchar *text = G_VALUE_HOLDS_FLAGS (initial)
      ? g_strdup_printf ("%#x", g_value_get_flags (initial))
      : G_VALUE_HOLDS_BOXED (initial) ? NULL
                                      : gst_value_serialize (initial);
  GString *line = g_string_new (NULL);

  g_string_printf (line, "property %s %s %s%s%s%s default=%s", spec->name,
      g_type_name (G_TYPE_FUNDAMENTAL (spec->value_type)),
      spec->flags & G_PARAM_READABLE ? "r" : "",
      spec->flags & G_PARAM_WRITABLE ? "w" : "",
      spec->flags & GST_PARAM_MUTABLE_PLAYING ? ",playing" : "",
      spec->flags & GST_PARAM_CONTROLLABLE ? ",controllable" : "",
      text ? text : "NULL");
  append_values (line, spec);
  return g_string_free (line, FALSE);
}

static void
describe_element (GstElementFactory *factory, GPtrArray *lines)
{
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_create (factory, NULL));
  g_autofree GType *interfaces =
      g_type_interfaces (G_OBJECT_TYPE (element), NULL);
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);
  const gchar *presences[] = { "always", "sometimes", "request" };

  for (GType *type = interfaces; *type; type++)
    g_ptr_array_add (
        lines, g_strconcat ("interface ", g_type_name (*type), NULL));

  for (const GList *item = gst_element_get_pad_template_list (element); item;
       item = item->next) {
    GstPadTemplate *pad = item->data;
    g_autofree gchar *caps = gst_caps_to_string (GST_PAD_TEMPLATE_CAPS (pad));

    g_ptr_array_add (lines,
        g_strdup_printf ("pad %s %s %s %s", pad->name_template,
            pad->direction == GST_PAD_SRC ? "src" : "sink",
            presences[pad->presence], caps));
  }

  for (guint i = 0; i < count; i++) {
    if (g_str_has_prefix (g_type_name (specs[i]->owner_type), "GstTvp"))
      g_ptr_array_add (lines, describe_property (specs[i]));
  }
}

static void
print_feature (gpointer feature, gpointer plugin)
{
  g_autoptr (GPtrArray) lines = g_ptr_array_new_with_free_func (g_free);

  g_print ("%s: %s in %s, rank %u\n", GST_OBJECT_NAME (feature),
      G_OBJECT_TYPE_NAME (feature), (const gchar *) plugin,
      gst_plugin_feature_get_rank (feature));
  if (GST_IS_ELEMENT_FACTORY (feature))
    describe_element (feature, lines);
  g_ptr_array_sort (lines, compare_lines);
  for (guint i = 0; i < lines->len; i++)
    g_print (
        "%s: %s\n", GST_OBJECT_NAME (feature), (const gchar *) lines->pdata[i]);
}

int
main (int argc, char **argv)
{
  gchar *plugins[] = { "tvpdemux", "tvpsrc", "tvpvbi" };

  gst_init (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (plugins); i++) {
    GList *features = g_list_sort (gst_registry_get_feature_list_by_plugin (
                                       gst_registry_get (), plugins[i]),
        compare_names);

    g_list_foreach (features, print_feature, plugins[i]);
    gst_plugin_feature_list_free (features);
  }
  return 0;
}
