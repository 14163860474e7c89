/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "vbi/rating.h"

#define LEVEL_MASK 0x07

/* In the first byte */
#define SYSTEM_MASK 0x18
#define SYSTEM_US_TV 0x08
#define SYSTEM_CANADA 0x18
#define DIALOGUE 0x20 /* in Canada's system, French */

/* In the second */
#define LANGUAGE 0x08 /* in Canada's system, reserved */
#define SEX 0x10
#define VIOLENCE 0x20

#define LEVEL_TV_Y7 2

static const gchar *const film[] = { NULL, "G", "PG", "PG-13", "R", "NC-17",
  "X", "Not Rated" };
static const gchar *const us_tv[] = { NULL, "TV-Y", "TV-Y7", "TV-G", "TV-PG",
  "TV-14", "TV-MA", NULL };
static const gchar *const canada_english[] = { "E", "C", "C8+", "G", "PG",
  "14+", "18+", NULL };
static const gchar *const canada_french[] = { "E", "G", "8 ans +", "13 ans +",
  "16 ans +", "18 ans +", NULL, NULL };

static gchar *
describe_us_tv (guint8 first, guint8 second)
{
  guint level = second & LEVEL_MASK;
  const gchar *violence = level == LEVEL_TV_Y7 ? "FV" : "V";

  if (!us_tv[level])
    return NULL;
  return g_strchomp (g_strconcat (us_tv[level], " ",
      first & DIALOGUE ? "D" : "", second & LANGUAGE ? "L" : "",
      second & SEX ? "S" : "", second & VIOLENCE ? violence : "", NULL));
}

gchar *
tvp_rating_describe (guint8 first, guint8 second)
{
  if ((first & SYSTEM_MASK) == SYSTEM_US_TV)
    return describe_us_tv (first, second);
  if ((first & SYSTEM_MASK) != SYSTEM_CANADA)
    return g_strdup (film[first & LEVEL_MASK]);
  if (second & LANGUAGE)
    return NULL;
  return g_strdup (
      (first & DIALOGUE ? canada_french : canada_english)[second & LEVEL_MASK]);
}
