/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Timed tables as a bar chart. */

#include "bench.h"

#define ROW_HEIGHT 22
#define LABEL_WIDTH 220
#define LONGEST_BAR 380

static void
draw_table (GString *svg, const GPtrArray *table, guint *y)
{
  gdouble longest = 0;

  for (guint i = 0; i < table->len; i++)
    longest = MAX (longest, ((const Job *) table->pdata[i])->microseconds);

  for (guint i = 0; i < table->len; i++) {
    const Job *job = table->pdata[i];
    guint length = (guint) (job->microseconds / longest * LONGEST_BAR);

    *y += ROW_HEIGHT;
    g_string_append_printf (svg,
        "<text x='%d' y='%u' text-anchor='end'>%s</text>"
        "<rect x='%d' y='%u' width='%u' height='16' fill='%s'/>"
        "<text x='%u' y='%u'>%.0f µs</text>\n",
        LABEL_WIDTH - 8, *y, job->name, LABEL_WIDTH, *y - 13, length,
        g_str_has_prefix (job->name, "tvp") ? "#1b6ca8" : "#a0a0a0",
        LABEL_WIDTH + length + 6, *y, job->microseconds);
  }
}

gchar *
draw_chart (const gchar *const *titles, GPtrArray *const *tables, guint count)
{
  g_autoptr (GString) body = g_string_new (NULL);
  guint y = 0;

  for (guint i = 0; i < count; i++) {
    y += ROW_HEIGHT * 3 / 2;
    g_string_append_printf (body,
        "<text x='%d' y='%u' font-weight='bold'>%s: CPU time</text>\n",
        LABEL_WIDTH, y, titles[i]);
    draw_table (body, tables[i], &y);
  }
  return g_strdup_printf (
      "<svg xmlns='http://www.w3.org/2000/svg' width='680' height='%u' "
      "font-family='sans-serif' font-size='13'>\n"
      "<rect width='100%%' height='100%%' fill='white'/>\n%s</svg>\n",
      y + ROW_HEIGHT, body->str);
}
