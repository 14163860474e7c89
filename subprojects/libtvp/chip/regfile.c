/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/regfile.h"

#include <string.h>

#define DUMP_COLUMNS 16
#define DUMP_CELL 3 /* a space and two digits */

typedef struct
{
  const TvpChip *chip;
  TvpSettings *settings;
  guint line;
  guint open_comment; /* the line on which a C comment began, or 0 */
} Parser;

G_GNUC_PRINTF (3, 4)
static gboolean
fail (const Parser *parser, GError **error, const gchar *format, ...)
{
  g_autofree gchar *message = NULL, *shown = NULL;
  va_list arguments;

  va_start (arguments, format);
  message = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  shown = tvp_printable (message);
  g_set_error (
      error, TVP_ERROR, TVP_ERROR_VALUE, "line %u: %s", parser->line, shown);
  return FALSE;
}

/* Without a byte-order mark, UTF-16 shows in the zero half of a first
 * letter. */
static const gchar *
detect_wide_encoding (const guint8 *data, gsize size)
{
  if (size >= 4 && memcmp (data, "\xff\xfe\0\0", 4) == 0)
    return "UTF-32LE";
  if (size >= 4 && memcmp (data, "\0\0\xfe\xff", 4) == 0)
    return "UTF-32BE";
  if (size >= 2 && (memcmp (data, "\xff\xfe", 2) == 0 || (data[0] && !data[1])))
    return "UTF-16LE";
  if (size >= 2 && (memcmp (data, "\xfe\xff", 2) == 0 || (!data[0] && data[1])))
    return "UTF-16BE";
  return NULL;
}

/* Other encodings are left alone: only comments and paths can be in them. */
static GString *
decode (const guint8 *data, gsize size, GError **error)
{
  const gchar *wide = detect_wide_encoding (data, size);
  g_autofree gchar *converted = wide
      ? g_convert ((const gchar *) data, (gssize) size, "UTF-8", wide, NULL,
            &size, NULL)
      : NULL;
  const gchar *text = wide ? converted : (const gchar *) data;
  GString *plain;

  if ((wide && !converted) || (size > 0 && memchr (text, 0, size))) {
    g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE, "it is not a text file");
    return NULL;
  }

  plain = g_string_sized_new (size);
  for (gsize i = 0; i < size; i++) {
    const gchar *rest = text + i;

    if (size - i >= 3 && memcmp (rest, "\xef\xbb\xbf", 3) == 0) {
      i += 2; /* a byte-order mark, also where files were joined */
    } else if (size - i >= 2 && memcmp (rest, "\xc2\xa0", 2) == 0) {
      g_string_append_c (plain, ' '); /* a no-break space, as web pages have */
      i++;
    } else if (*rest == '\r') {
      g_string_append_c (plain, '\n');
      i += size - i >= 2 && rest[1] == '\n';
    } else if (*rest != '\x1a') { /* DOS's end of file */
      g_string_append_c (plain, *rest == '\t' ? ' ' : *rest);
    }
  }
  return plain;
}

/* A value may be a path, so a comment after one needs a space before it. */
static void
strip_comments (Parser *parser, gchar *line)
{
  gboolean quoted = FALSE, in_value = FALSE;

  for (gchar *at = line; *at; at++) {
    gboolean may_begin = !quoted && (!in_value || at[-1] == ' ');

    if (parser->open_comment) {
      if (at[0] == '*' && at[1] == '/') {
        parser->open_comment = 0;
        *at++ = ' ';
      }
      *at = ' ';
    } else if (may_begin && at[0] == '/' && at[1] == '*') {
      parser->open_comment = parser->line;
      *at++ = ' ';
      *at = ' ';
    } else if (may_begin &&
        (*at == '#' || (at[0] == '/' && at[1] == '/') ||
            (*at == ';' && (at == line || at[-1] == ' ')))) {
      *at = '\0';
      return;
    } else {
      quoted ^= in_value && *at == '"';
      in_value |= *at == '=';
    }
  }
}

static void
add_write (Parser *parser, guint reg, guint value, gboolean from_dump)
{
  TvpRawWrite write = { reg, value, from_dump };

  g_array_append_val (parser->settings->writes, write);
}

static gboolean
is_dump_chatter (const gchar *line)
{
  static const gchar *const starts[] = { "0  1  2  3", "0 1 2 3 4",
    "No size specified", "WARNING!", "I will probe", "Probe range limited",
    "Continue? " };

  for (guint i = 0; i < G_N_ELEMENTS (starts); i++) {
    if (g_ascii_strncasecmp (line, starts[i], strlen (starts[i])) == 0)
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_dump_row (const gchar *line)
{
  return g_ascii_isxdigit (line[0]) && line[1] == '0' && line[2] == ':';
}

/* Cells are found by column: those outside "i2cdump -r" are blank. */
static gboolean
parse_dump_row (Parser *parser, const gchar *line, GError **error)
{
  const gchar *cell = line + strlen ("00:");

  for (guint i = 0; i < DUMP_COLUMNS && *cell; i++, cell += DUMP_CELL) {
    if (cell[0] != ' ' || !cell[1] || !cell[2] || (cell[3] && cell[3] != ' '))
      return fail (parser, error, "column %x of the dump is out of line", i);

    if (g_ascii_isxdigit (cell[1]) && g_ascii_isxdigit (cell[2]))
      add_write (parser, g_ascii_xdigit_value (line[0]) << 4 | i,
          g_ascii_xdigit_value (cell[1]) << 4 | g_ascii_xdigit_value (cell[2]),
          TRUE);
    else if (strncmp (cell, "   ", DUMP_CELL) != 0 &&
        g_ascii_strncasecmp (cell, " xx", DUMP_CELL) != 0)
      return fail (parser, error, "\"%.2s\" in the dump is no byte", cell + 1);
  }
  return TRUE;
}

static gboolean
parse_byte (Parser *parser, const gchar *word, guint *byte, GError **error)
{
  gint64 number = -1;

  if (strlen (word) > 1 && !word[strspn (word, "0123456789")] &&
      g_ascii_strtoull (word, NULL, 10) > 9)
    return fail (parser, error,
        "%s could be decimal or hexadecimal; if it is hexadecimal, write 0x%s",
        word, word);

  if (!tvp_parse_number (word, &number) && strlen (word) <= 2 &&
      !word[strspn (word, "0123456789abcdefABCDEF")])
    number = g_ascii_strtoll (word, NULL, 16);
  if (number < 0 || number > G_MAXUINT8)
    return fail (parser, error,
        "\"%s\" is no byte, and the line is no \"name = value\"", word);
  *byte = number;
  return TRUE;
}

static gboolean
parse_write (Parser *parser, const gchar *line, GError **error)
{
  g_auto (GStrv) words = g_strsplit_set (line, " ,;={}\"", -1);
  guint bytes[2] = { 0 }, count = 0;
  const TvpRegister *reg;

  for (gchar **word = words; *word; word++) {
    if (!**word)
      continue;
    if (count == G_N_ELEMENTS (bytes))
      return fail (
          parser, error, "\"%s\" has more than a register and a value", line);
    if (!parse_byte (parser, *word, &bytes[count++], error))
      return FALSE;
  }

  if (count == 1)
    return fail (parser, error, "register %02Xh has no value", bytes[0]);
  if (count == 0)
    return TRUE;

  reg = tvp_chip_register (parser->chip, bytes[0]);
  if (!reg || (reg->flags & TVP_REG_STATUS))
    return fail (parser, error, "register %02Xh is %s on the %s", bytes[0],
        reg ? "read-only" : "reserved", parser->chip->title);
  add_write (parser, bytes[0], bytes[1], FALSE);
  return TRUE;
}

static gboolean
parse_setting (Parser *parser, gchar *line, GError **error)
{
  gchar *value = strchr (line, '=');
  g_autofree gchar *name = g_ascii_strdown (line, value - line);
  TvpSettings *settings = parser->settings;
  gint64 number;
  gsize length;

  if (tvp_parse_number (g_strdelimit (g_strstrip (name), "_", '-'), &number))
    return parse_write (parser, line, error);

  length = strlen (g_strstrip (++value));
  if (length >= 2 && value[0] == '"' && value[length - 1] == '"') {
    value[length - 1] = '\0';
    value++;
  }

  if (g_str_equal (name, "chip"))
    return tvp_chip_by_name (value) == parser->chip ||
        fail (parser, error, "the file is for \"%s\", but the chip is a %s",
            value, parser->chip->title);

  if (!tvp_chip_check (parser->chip, name, value, NULL, error)) {
    g_prefix_error (error, "line %u: ", parser->line);
    return FALSE;
  }
  tvp_settings_set (settings, name, value);
  return TRUE;
}

static gboolean
parse_line (Parser *parser, gchar *line, GError **error)
{
  /* A dump's last column is any text at all. */
  g_strstrip (line);
  if (!parser->open_comment && is_dump_row (line))
    return parse_dump_row (parser, line, error);

  strip_comments (parser, line);
  if (!*g_strstrip (line) || is_dump_chatter (line))
    return TRUE;
  return strchr (line, '=') ? parse_setting (parser, line, error)
                            : parse_write (parser, line, error);
}

TvpSettings *
tvp_register_file_parse (
    const TvpChip *chip, const guint8 *data, gsize size, GError **error)
{
  g_autoptr (GString) text = decode (data, size, error);
  g_autoptr (TvpSettings) settings = tvp_settings_new ();
  Parser parser = { chip, settings, 0, 0 };
  gchar *next;

  if (!text)
    return NULL;
  for (gchar *line = text->str; line; line = next) {
    if ((next = strchr (line, '\n')))
      *next++ = '\0';
    parser.line++;
    if (!parse_line (&parser, line, error))
      return NULL;
  }

  if (parser.open_comment) {
    parser.line = parser.open_comment;
    fail (&parser, error, "the comment that begins here has no end");
    return NULL;
  }
  return g_steal_pointer (&settings);
}

TvpSettings *
tvp_register_file_load (const TvpChip *chip, const gchar *path, GError **error)
{
  g_autoptr (GBytes) bytes =
      tvp_read_file (path, "register file", TVP_MAX_REGISTER_FILE_SIZE, error);
  g_autofree gchar *shown = tvp_printable (path);
  TvpSettings *settings;

  if (!bytes)
    return NULL;
  settings = tvp_register_file_parse (
      chip, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
  if (!settings)
    g_prefix_error (error, "Cannot use the register file %s: ", shown);
  return settings;
}
