/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Register files, for each chip. A refusal must be fit for a terminal. */

#include "chip/regfile.h"
#include "input.h"

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  for (const TvpChip *const *chip = tvp_chips; *chip; chip++) {
    g_autoptr (GError) error = NULL;
    g_autoptr (TvpSettings) settings =
        tvp_register_file_parse (*chip, data, size, &error);

    g_assert_true ((settings == NULL) == (error != NULL));
    if (!error)
      continue;
    g_assert_true (g_utf8_validate (error->message, -1, NULL));
    for (const gchar *letter = error->message; *letter; letter++)
      g_assert_false (g_ascii_iscntrl (*letter));
  }
  return 0;
}
